from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.projects.models import Project


class Result(models.Model):
    """A project's latest scores. It is current while `version` is the project's."""

    project = models.OneToOneField(Project, models.CASCADE, primary_key=True, related_name="+")
    version = models.PositiveBigIntegerField(default=0, editable=False)
    computed_at = models.DateTimeField(default=timezone.now, editable=False)
    # JSON as text, which no database reorders or rounds.
    document = models.TextField(blank=True, editable=False)
    # A copy of the document's counts, so that lists need not read the document.
    counts = models.JSONField(default=dict, blank=True, editable=False)
    # A copy of its rows that may call for something, for the same reason.
    concerns = models.TextField(blank=True, editable=False)
    # What the program that wrote the document put into it. Any other has it computed again.
    edition = models.TextField(blank=True, editable=False)
    baseline = models.JSONField(null=True, blank=True, editable=False)
    notice = models.JSONField(null=True, blank=True, editable=False)
    notice_dismissed = models.BooleanField(_("threshold notice dismissed"), default=False)

    class Meta:
        verbose_name = _("result")
        verbose_name_plural = _("results")

    def __str__(self) -> str:
        return gettext("Result")
