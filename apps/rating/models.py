from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.actions.models import Action
from apps.projects.models import FailureMode, Member


class Kind(models.TextChoices):
    """What an answer is about."""

    FAILURE_MODES = "failure_modes", _("Failure mode")
    ACTIONS = "actions", _("Action")
    AFTER = "after", _("Rate again")


class MissedAnswer(models.Model):
    """What a member entered that a reveal did not count. Only they may read its values."""

    class Reason(models.TextChoices):
        LATE = "late", _("Arrived after the reveal")
        INCOMPLETE = "incomplete", _("Incomplete at the reveal, so the earlier rating counts")

    member = models.ForeignKey(Member, models.CASCADE, related_name="missed_answers")
    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="+")
    action = models.ForeignKey(Action, models.CASCADE, null=True, blank=True, related_name="+")
    kind = models.CharField(max_length=20, choices=Kind, editable=False)
    round_number = models.PositiveIntegerField(null=True, blank=True, editable=False)
    reason = models.CharField(_("reason"), max_length=20, choices=Reason)
    # By factor or criterion as in a study file, and the note. Not editable, so not in history.
    values = models.JSONField(default=dict, blank=True, editable=False)
    saved_at = models.DateTimeField(editable=False)
    missed_at = models.DateTimeField(editable=False)

    class Meta:
        verbose_name = _("answer that missed the reveal")
        verbose_name_plural = _("answers that missed the reveal")
        ordering = ["id"]

    def __str__(self) -> str:
        return str(self.action or self.failure_mode)

    @property
    def history_scope(self) -> dict[str, int]:
        return (self.action or self.failure_mode).history_scope | {"rater_id": self.member_id}
