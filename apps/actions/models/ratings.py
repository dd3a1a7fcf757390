from collections.abc import Iterable

from django.db import models
from django.db.models import F, Q, Subquery
from django.utils.translation import gettext_lazy as _

from apps.actions.models.actions import Action
from apps.projects.models import FactorRating, Member, Round, Vote


class ActionRating(Vote):
    """One member's view of an action's burden: criterion → 0, 0.25, 0.5, 0.75 or 1.

    Every round's ratings are kept. They come oldest first, and a member's last one counts.
    """

    action = models.ForeignKey(Action, models.CASCADE, related_name="ratings")
    member = models.ForeignKey(Member, models.RESTRICT, related_name="action_ratings")
    scores = models.JSONField(_("scores"), default=dict, blank=True)
    # Null if it was given outside a round: by a sole rater, or in a file.
    round = models.ForeignKey(
        Round, models.RESTRICT, null=True, blank=True, related_name="action_ratings"
    )
    withdrawn = models.BooleanField(default=False, editable=False)  # as in `Rating`

    class Meta:
        verbose_name = _("rating of an action")
        verbose_name_plural = _("ratings of actions")
        ordering = [F("round").asc(nulls_first=True), "id"]
        constraints = [
            models.UniqueConstraint(
                name="one_action_rating_a_round", fields=["action", "member", "round"]
            ),
            models.UniqueConstraint(
                name="one_action_rating_outside_rounds",
                fields=["action", "member"],
                condition=Q(round=None),
            ),
        ]

    def __str__(self) -> str:
        return str(self.action)

    @property
    def history_scope(self) -> dict[str, int]:
        return self.action.history_scope | {"rater_id": self.member_id}

    @property
    def is_blank(self) -> bool:
        return not self.scores

    def is_complete(self, criteria: Iterable[str]) -> bool:
        return all(self.scores.get(key) is not None for key in criteria)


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

    def last_revealed(self) -> "EarlierAfterRating | None":
        """What its member had given when the team was last asked anew."""
        kept = self.action.earlier_ratings_after.order_by("-number")
        return kept.filter(
            number=Subquery(kept.values("number")[:1]), member=self.member_id
        ).first()

    def only_repeats(self, last: FactorRating | None) -> bool:
        """It is what was last revealed, and nobody has touched it since the team was asked."""
        return last is not None and self.is_earlier and self.level_fields == last.level_fields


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
