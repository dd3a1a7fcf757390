from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.models import Image
from apps.projects.models import Project, RecordRole


class Workplace(models.Model):
    """A client or a site. Its `projects` take their record from it: see `records`."""

    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    address = models.TextField(_("address"), max_length=limits.TEXT_LENGTH, blank=True)
    employer = models.CharField(_("employer"), max_length=limits.NAME_LENGTH, blank=True)
    registration_number = models.CharField(
        _("registration number"), max_length=limits.NAME_LENGTH, blank=True
    )
    activity_code = models.CharField(_("activity code"), max_length=limits.NAME_LENGTH, blank=True)
    hazard_class = models.CharField(
        _("hazard class"), max_length=20, choices=Project.HazardClass, blank=True
    )
    # One to a line. Whatever names a department keeps it as text, and so outlives this list.
    departments = models.TextField(_("departments"), max_length=limits.TEXT_LENGTH, blank=True)
    logo = models.ForeignKey(
        Image, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("logo")
    )
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("workplace")
        verbose_name_plural = _("workplaces")
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workplaces:workplace", args=[self.pk])

    @property
    def department_names(self) -> list[str]:
        return self.departments.splitlines()


class Person(models.Model):
    """`role` is what the record says of them. `user` and `manages` are what they may do here."""

    Role = RecordRole

    workplace = models.ForeignKey(Workplace, models.CASCADE, related_name="people", editable=False)
    name = models.CharField(_("name"), max_length=limits.NAME_LENGTH)
    role = models.CharField(_("role"), max_length=30, choices=RecordRole, blank=True)
    title = models.CharField(_("job title"), max_length=limits.NAME_LENGTH, blank=True)
    certificate_number = models.CharField(
        _("certificate number"), max_length=limits.NAME_LENGTH, blank=True
    )
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("account"),
    )
    manages = models.BooleanField(_("manages the workplace"), default=False)

    class Meta:
        verbose_name = _("person at a workplace")
        verbose_name_plural = _("people at workplaces")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(name="account_once_in_workplace", fields=["workplace", "user"])
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def username(self) -> str:
        return self.user.username if self.user else ""
