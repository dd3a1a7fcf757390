from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Action
from apps.incidents.models import Incident
from apps.projects.models import FailureMode, Project


class Digest(models.Model):
    """The claim on one person's mail for one day. It is committed before the mail leaves."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    day = models.DateField()

    class Meta:
        constraints = [models.UniqueConstraint(name="one_digest_a_day", fields=["user", "day"])]

    def __str__(self) -> str:
        return f"{self.user} {self.day}"


class ReminderBasis(models.Model):
    """What a project's reminders were last worked out from. While it holds, so do they."""

    # No constraint: it is written without the project's lock, and an orphan is never read.
    project = models.OneToOneField(
        Project, models.CASCADE, primary_key=True, related_name="+", db_constraint=False
    )
    digest = models.CharField(max_length=64, blank=True)
    # The day that the reminders stand at, and the last one that `ahead` can bring them to.
    day = models.DateField(null=True)
    last_day = models.DateField(null=True)
    # By day, the reminders that come and go on it. See `reminders.ahead`.
    ahead = models.JSONField(default=dict)

    def __str__(self) -> str:
        return str(self.project)


class Reminder(models.Model):
    """Something that waits for a person. It goes away when it no longer applies."""

    class Kind(models.IntegerChoices):
        """Most pressing first. The numbers are stored, so newer kinds go around the first ten."""

        INCIDENT = -4, _("New incident report")
        ACCEPTANCE_LAPSED = -3, _("Acceptance has lapsed")
        ACT_NOW = -2, _("Act now")
        FLAGGED = -1, _("Flagged for grave harm")
        OVERLOOKED = 0, _("Overlooked")
        OVERDUE = 1, _("Overdue")
        CHECK_OVERDUE = 2, _("Check overdue")
        ACCEPTANCE_ENDED = 3, _("Acceptance has ended")
        RENEWAL_OVERDUE = 4, _("Renewal overdue")
        DUE = 5, _("Due soon")
        CHECK = 6, _("Check due")
        ACCEPTANCE_ENDS = 7, _("Acceptance ends soon")
        RENEWAL = 8, _("Renewal due")
        RATE_AGAIN = 9, _("Rate again")
        ASSIGNED = 10, _("Assigned to you")
        APPROVAL_LAPSED = 11, _("Your approval has lapsed")
        APPROVE = 12, _("You are named as an approver")

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="reminders")
    key = models.CharField(max_length=80)  # names the occasion, which is announced only once
    kind = models.SmallIntegerField(choices=Kind)
    day = models.DateField(null=True)
    # One of these two.
    project = models.ForeignKey(Project, models.CASCADE, null=True, related_name="+")
    incident = models.ForeignKey(Incident, models.CASCADE, null=True, related_name="+")
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, null=True, related_name="+")
    action = models.ForeignKey(Action, models.CASCADE, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    is_read = models.BooleanField(default=False)
    digest = models.ForeignKey(Digest, models.SET_NULL, null=True, related_name="reminders")

    class Meta:
        ordering = ["kind", "day", "id"]
        indexes = [models.Index(fields=["user", "kind", "day", "id"], name="inbox_in_order")]
        constraints = [models.UniqueConstraint(name="reminded_once", fields=["user", "key"])]

    def __str__(self) -> str:
        if report := self.incident:  # not its text, which may name people and would be mailed
            return " / ".join(filter(None, (report.workplace.name, report.department)))
        return str(self.action or self.failure_mode or self.project)

    def get_absolute_url(self) -> str:
        if self.incident:
            return self.incident.get_absolute_url()
        if self.action_id:
            page = "actions:after" if self.kind == self.Kind.RATE_AGAIN else "actions:action"
            return reverse(page, args=[self.project_id, self.action_id])
        if self.kind in (self.Kind.ACT_NOW, self.Kind.FLAGGED, self.Kind.OVERLOOKED):
            return reverse("results:failure_mode", args=[self.project_id, self.failure_mode_id])
        if self.failure_mode_id:
            return reverse("actions:accept_risk", args=[self.project_id, self.failure_mode_id])
        return reverse("approvals:record", args=[self.project_id])

    @property
    def is_late(self) -> bool:
        return self.kind < self.Kind.DUE
