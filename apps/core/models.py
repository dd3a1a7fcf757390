from django.conf import settings
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


class Change(models.Model):
    """One line of history. Plain ids, not foreign keys: history outlives what it describes."""

    class Verb(models.TextChoices):
        CREATE = "create", _("added")
        UPDATE = "update", _("changed")
        DELETE = "delete", _("removed")

    at = models.DateTimeField(_("when"), default=timezone.now)
    actor = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    actor_name = models.TextField(_("who"), blank=True)
    verb = models.CharField(_("what happened"), max_length=10, choices=Verb)
    subject = models.CharField(_("kind of record"), max_length=60)  # "projects.rating"
    subject_id = models.BigIntegerField(null=True)
    label = models.TextField(_("record"), blank=True)
    before = models.JSONField(_("from"), default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(_("to"), default=dict, encoder=DjangoJSONEncoder)
    project_id = models.BigIntegerField(null=True)
    workplace_id = models.BigIntegerField(null=True, db_index=True)
    failure_mode_id = models.BigIntegerField(null=True, db_index=True)
    action_id = models.BigIntegerField(null=True)
    # Set when `before` and `after` hold this member's rating, which others may not always see.
    rater_id = models.BigIntegerField(null=True)
    request_id = models.CharField(max_length=32, blank=True)

    class Meta:
        verbose_name = _("history entry")
        verbose_name_plural = _("history")
        ordering = ["-id"]
        indexes = [models.Index(fields=["project_id", "-id"], name="change_by_project")]

    def __str__(self) -> str:
        return f"{self.get_verb_display()}: {self.label}"


class Job(models.Model):
    """Work for the background. This row is the queue; a broker only wakes the workers."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    class Lane(models.TextChoices):
        """Each lane has workers of its own, so a simulation never holds up a recalculation."""

        QUICK = "quick", _("Recalculations")
        SLOW = "slow", _("Analyses, reports and mail")

    UNFINISHED = (Status.QUEUED, Status.RUNNING)

    kind = models.CharField(max_length=60)
    lane = models.CharField(max_length=10, choices=Lane)
    payload = models.JSONField(default=dict)
    key = models.CharField(max_length=120, blank=True)
    project_id = models.BigIntegerField(null=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.FloatField(default=0)
    error = models.TextField(blank=True)
    attempts = models.PositiveSmallIntegerField(default=0)
    created_at = models.DateTimeField(default=timezone.now)
    announced_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    leased_until = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [
            models.Index(fields=["status", "lane"], name="job_by_status"),
            models.Index(fields=["key", "status"], name="job_by_key"),
        ]
        constraints = [
            models.CheckConstraint(
                name="job_progress_is_a_share", condition=Q(progress__range=(0, 1))
            )
        ]

    def __str__(self) -> str:
        return f"{self.kind} #{self.pk}"

    @property
    def is_finished(self) -> bool:
        return self.status not in self.UNFINISHED

    @property
    def reason(self) -> str:
        """Why it failed. `error` is a message in English, and maybe a line of detail."""
        message, _newline, detail = self.error.partition("\n")
        return f"{gettext(message)} ({detail})" if detail else gettext(message)


class Image(models.Model):
    """A photo, named by its content and never changed, so that a revision can point to it.

    It lives in the database to be saved, rolled back and backed up with everything else.
    """

    sha256 = models.CharField(max_length=64, primary_key=True)
    content = models.BinaryField()
    thumbnail = models.BinaryField()
    width = models.PositiveIntegerField()
    height = models.PositiveIntegerField()

    def __str__(self) -> str:
        return self.sha256


class Receipt(models.Model):
    """A form that has acted, so that it does not act again. See `core.repeats`."""

    digest = models.CharField(max_length=64, primary_key=True)
    at = models.DateTimeField(default=timezone.now, db_index=True)
    location = models.TextField()
    message = models.TextField()

    def __str__(self) -> str:
        return self.digest
