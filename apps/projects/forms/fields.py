from typing import Any

from django.utils.translation import gettext, ngettext

from apps.projects.models import Project
from apps.projects.renewal import RENEWAL_YEARS


def project_field(name: str, **options: Any) -> Any:
    return Project._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


def hazard_class_choices() -> list[tuple[str, str]]:
    periods = RENEWAL_YEARS.items()
    return [("", gettext("None, or another period"))] + [
        (key, _with_period(Project.HazardClass(key), years)) for key, years in periods
    ]


def _with_period(hazard_class: Project.HazardClass, years: int) -> str:
    text = ngettext(
        "%(name)s: renew every %(count)d year", "%(name)s: renew every %(count)d years", years
    )
    return text % {"name": hazard_class.label, "count": years}
