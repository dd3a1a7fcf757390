import secrets
from datetime import datetime, time

from django.db import models
from django.db.models import Case, Q, Value, When
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.actions.models import LinkedIncident
from apps.core import limits
from apps.core.models import Image
from apps.workplaces.models import Workplace


def new_secret() -> str:
    return secrets.token_urlsafe(18)


class Poster(models.Model):
    """Its secret is kept so that it can be printed again: it opens a form, and reads nothing."""

    workplace = models.ForeignKey(Workplace, models.CASCADE, related_name="posters", editable=False)
    secret = models.CharField(max_length=40, unique=True, default=new_secret, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    withdrawn_at = models.DateTimeField(_("withdrawn"), null=True, blank=True)

    class Meta:
        verbose_name = _("poster")
        verbose_name_plural = _("posters")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                name="one_poster_at_a_time", fields=["workplace"], condition=Q(withdrawn_at=None)
            )
        ]

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("incidents:tell", args=[self.secret])


class IncidentQuerySet(models.QuerySet["Incident"]):
    def with_status(self) -> "IncidentQuerySet":
        """While its failure mode is deleted, a linked one is new again."""
        status = Case(
            When(dismissed_at__isnull=False, then=Value("dismissed")),
            When(link__isnull=False, link__failure_mode__deleted_at=None, then=Value("linked")),
            default=Value("new"),
        )
        return self.annotate(status=status)  # type: ignore[no-redef]

    def new(self) -> "IncidentQuerySet":
        return self.with_status().filter(Q(status="new"))


class Incident(models.Model):
    """A report as it came in. What is not editable stays out of history, so it can be erased."""

    class Status(models.TextChoices):
        NEW = "new", _("Not yet reviewed")
        LINKED = "linked", _("Linked to a hazard")
        DISMISSED = "dismissed", _("Dismissed")

    status: str
    """From `with_status`."""

    workplace = models.ForeignKey(
        Workplace, models.PROTECT, "incidents", editable=False, verbose_name=_("workplace")
    )
    text = models.TextField(_("what happened"), max_length=limits.TEXT_LENGTH, editable=False)
    department = models.CharField(_("where"), max_length=limits.NAME_LENGTH, blank=True)
    happened_on = models.DateField(_("date"), default=timezone.localdate)
    happened_at = models.TimeField(_("time"), null=True, blank=True)
    photo = models.ForeignKey(
        Image, models.PROTECT, null=True, blank=True, related_name="+", editable=False
    )
    reporter_name = models.CharField(
        _("reported by"), max_length=limits.NAME_LENGTH, blank=True, editable=False
    )
    from_poster = models.BooleanField(_("sent from the poster"), default=False, editable=False)
    reported_at = models.DateTimeField(_("reported"), default=timezone.now, editable=False)
    # Of the form's random key and the text, so that sending it again makes no second report.
    digest = models.CharField(max_length=64, blank=True, editable=False, db_index=True)

    link = models.OneToOneField(
        LinkedIncident,
        models.SET_NULL,
        null=True,
        blank=True,
        related_name="report",
        verbose_name=_("linked to a hazard"),
    )
    dismissed_at = models.DateTimeField(_("dismissed"), null=True, blank=True)
    dismissal_reason = models.TextField(_("reason"), max_length=limits.TEXT_LENGTH, blank=True)

    objects = IncidentQuerySet.as_manager()

    class Meta:
        verbose_name = _("incident")
        verbose_name_plural = _("incidents")
        ordering = ["-reported_at", "-id"]
        indexes = [models.Index(fields=["workplace", "reported_at"], name="incident_in_order")]

    def __str__(self) -> str:
        return f"#{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("incidents:incident", args=[self.workplace_id, self.pk])

    @property
    def status_label(self) -> str:
        return str(self.Status(self.status).label)

    @property
    def moment(self) -> datetime:
        """Without a time: when it was reported, if that was on its day, or else the day's start."""
        if self.happened_at is None and self.happened_on >= timezone.localdate(self.reported_at):
            return self.reported_at
        stated = datetime.combine(self.happened_on, self.happened_at or time.min)
        return min(timezone.make_aware(stated), self.reported_at)
