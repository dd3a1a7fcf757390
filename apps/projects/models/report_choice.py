from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.library.risk_models.base import WordedModel
from apps.projects.models.project import Project


class Chapter(models.TextChoices):
    """Of the report, in their order. The cover is always printed."""

    SUMMARY = "summary", _("Summary")
    TEAM = "team", _("Team and weights")
    METHOD = "method", _("Method")
    FORM = "form", _("FMEA form")
    ACTIONS = "actions", _("Action plan")
    NOTES = "notes", _("Notes and reasons")
    PHOTOS = "photos", _("Photos")
    COMPARISON = "comparison", _("Comparison of methods")
    SENSITIVITY = "sensitivity", _("Sensitivity")
    SIGNATURES = "signatures", _("Signatures")

    def title_under(self, model: WordedModel) -> str:
        if self == Chapter.FORM and model.rules.has_own_levels:  # such a model is no FMEA
            return gettext("Risk assessment form")
        return str(self.label)


class ReportChoice(models.Model):
    """It lists what is left out, so that a department which is added or renamed is printed.

    It is no part of the record: approval does not freeze it, and changing it undoes no signature.
    """

    project = models.OneToOneField(Project, models.CASCADE, related_name="report_choice")
    chapters_left_out = models.JSONField(_("chapters left out"), default=list, blank=True)
    departments_left_out = models.JSONField(_("items left out"), default=list, blank=True)

    class Meta:
        verbose_name = _("choice of what to print")
        verbose_name_plural = _("choices of what to print")

    def __str__(self) -> str:
        return self.project.name


def department_name(item: str) -> str:
    return item or gettext("No item")
