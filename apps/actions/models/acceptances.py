from django.db import models
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.actions.models.actions import has_passed
from apps.core import limits
from apps.projects.models import FailureMode


class Acceptance(models.Model):
    """The decision to live with a risk for a time."""

    failure_mode = models.ForeignKey(FailureMode, models.CASCADE, related_name="acceptances")
    accepted_by = models.CharField(_("accepted by"), max_length=limits.NAME_LENGTH)
    reason = models.TextField(_("reason"), max_length=limits.TEXT_LENGTH)
    accepted_on = models.DateField(_("accepted on"), default=timezone.localdate)
    until = models.DateField(_("accepted until"))
    # From `Edit.next_moment`. It tells which standing the acceptance was given for.
    given_at = models.DateTimeField(null=True, blank=True, editable=False)
    # When an action was last added to its failure mode, which answers a lapse before then.
    followed_at = models.DateTimeField(null=True, blank=True, editable=False)
    # That standing as a `scoring.inputs.AcceptedRisk`, since the past can be edited.
    given_for = models.JSONField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("acceptance of a risk")
        verbose_name_plural = _("acceptances of risks")
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                name="acceptance_ends_after_it_starts",
                condition=Q(until__gte=F("accepted_on")),
                violation_error_message=_("The acceptance ends before it starts."),
            )
        ]

    def __str__(self) -> str:
        return str(self.failure_mode)

    @property
    def history_scope(self) -> dict[str, int]:
        return {"failure_mode_id": self.failure_mode_id}

    @property
    def has_expired(self) -> bool:
        return has_passed(self.until)
