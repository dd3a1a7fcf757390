"""The people whom a project's record names. `Project.people` lists them."""

from collections.abc import Mapping

from django.db import models
from django.utils.translation import gettext_lazy as _

PERSON_ON_RECORD = ("name", "role", "title", "certificate_number")


class RecordRole(models.TextChoices):
    EMPLOYER = "employer", _("Employer")
    SPECIALIST = "specialist", _("OHS specialist")
    PHYSICIAN = "physician", _("Workplace physician")
    REPRESENTATIVE = "representative", _("Workers' representative")
    SUPPORT = "support", _("Support staff")


def person_in_words(person: Mapping[str, str]) -> str:
    """Such as "Employer: Ada Kaya, General manager"."""
    details = (person.get(name) for name in PERSON_ON_RECORD if name != "role")
    return f"{RecordRole(person['role']).label}: {', '.join(filter(None, details))}"
