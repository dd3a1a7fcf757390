from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.actions.models.actions import Action
from apps.projects.models import FactorRating, Member


class ActionRating(models.Model):
    """One member's view of an action's burden: criterion → 0, 0.25, 0.5, 0.75 or 1."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="ratings")
    member = models.ForeignKey(Member, models.RESTRICT, related_name="action_ratings")
    scores = models.JSONField(_("scores"), default=dict, blank=True)
    from_paper = models.BooleanField(_("entered from a paper form"), default=False)
    saved_at = models.DateTimeField(default=timezone.now, editable=False)
    # When the latest answer was given, which can be long before it arrived.
    answered_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("rating of an action")
        verbose_name_plural = _("ratings of actions")
        constraints = [
            models.UniqueConstraint(name="one_rating_an_action", fields=["action", "member"])
        ]

    def __str__(self) -> str:
        return str(self.action)

    @property
    def history_scope(self) -> dict[str, int]:
        return self.action.history_scope | {"rater_id": self.member_id}


class AfterRating(FactorRating):
    """The failure mode rated again, once the action is done."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="ratings_after")
    # Given before the team was last asked. It counts, but its member is awaited to confirm it.
    is_earlier = models.BooleanField(default=False, db_default=False, editable=False)

    class Meta(FactorRating.Meta):
        verbose_name = _("rating after an action")
        verbose_name_plural = _("ratings after actions")
        constraints = [
            *FactorRating.Meta.constraints,
            models.UniqueConstraint(name="one_rating_after_an_action", fields=["action", "member"]),
        ]

    def __str__(self) -> str:
        return str(self.action)

    @property
    def history_scope(self) -> dict[str, int]:
        return self.action.history_scope | {"rater_id": self.member_id}


class EarlierAfterRating(FactorRating):
    """A rating after an action as it was revealed, kept when the team is asked anew."""

    action = models.ForeignKey(Action, models.CASCADE, related_name="earlier_ratings_after")
    # Those revealed together share a number.
    number = models.PositiveIntegerField(_("number"))
    # Null if it says nothing of the risk: a forecast, or the action has been taken back since.
    revealed_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta(FactorRating.Meta):
        verbose_name = _("earlier rating after an action")
        verbose_name_plural = _("earlier ratings after actions")
        constraints = [
            *FactorRating.Meta.constraints,
            models.UniqueConstraint(
                name="one_earlier_rating_a_reveal", fields=["action", "number", "member"]
            ),
        ]

    def __str__(self) -> str:
        return str(self.action)
