"""Where a member's answers start in an open round, if they have rated after an action since.

Otherwise keeping them would bring back the risk as it was before the action. What is revealed
during the round is no start: a page sends only what changes, and may still show the earlier one.
"""

from collections import defaultdict
from collections.abc import Collection
from copy import copy
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.db.models import Q, QuerySet

from apps.actions.models import Action, AfterRating, EarlierAfterRating
from apps.projects.models import FactorRating, FailureMode, Member, Rating
from apps.rating.rounds import by_subject, open_round_of


@dataclass(frozen=True)
class AfterAction:
    rating: FactorRating
    action: Action
    revealed_at: datetime


class Starts:
    """Of one member, for these failure modes. It reads nothing until it is asked."""

    def __init__(self, member: Member, failure_mode_ids: Collection[int]) -> None:
        self.member, self.ids = member, list(failure_mode_ids)

    def of(self, last: Rating) -> Rating:
        """`last` is from a revealed round. What stands in for it must not be saved."""
        return self._stand_ins.get(last.failure_mode_id, last)

    def after_action(self, failure_mode_id: int) -> AfterAction | None:
        return self._after_actions.get(failure_mode_id)

    @cached_property
    def _done(self) -> dict[int, Action]:
        """Also for their sibling causes."""
        done = Action.objects.filter(failure_mode__in=self._row_ids, status__in=Action.FINISHED)
        return {action.pk: action for action in done.order_by()}

    @property
    def _row_ids(self) -> QuerySet[FailureMode, Any]:
        failures = FailureMode.objects.filter(pk__in=self.ids).values("failure")
        return FailureMode.objects.filter(Q(pk__in=self.ids) | Q(failure__in=failures)).values("pk")

    @cached_property
    def _rounds(self) -> dict[int, list[Rating]]:
        given = Rating.objects.filter(
            member=self.member, failure_mode__in=self._row_ids, round__is_open=False
        )
        oldest_first = given.select_related("round", "failure_mode").order_by("round__number")
        return by_subject(oldest_first, "failure_mode_id")

    @cached_property
    def _after_actions(self) -> dict[int, AfterAction]:
        if not self._done:
            return {}
        own = Q(FactorRating.COMPLETE, member=self.member, action__in=list(self._done))
        given: list[tuple[AfterRating | EarlierAfterRating, datetime | None]] = [
            *((r, r.revealed_at) for r in EarlierAfterRating.objects.filter(own)),
            *((r, self._done[r.action_id].revealed_at) for r in AfterRating.objects.filter(own)),
        ]
        running = open_round_of(self.member.project) if given else None
        opened_at = running.opened_at if running else None
        revealed = [
            AfterAction(rating, self._done[rating.action_id], at)
            for rating, at in given
            if at and not (opened_at and at > opened_at)
        ]
        newest = {
            each.action.failure_mode_id: each
            for each in sorted(revealed, key=lambda each: each.revealed_at)
        }
        return {
            pk: each
            for pk, each in newest.items()
            if self._rounds[pk] and all(r.severity_only for r in self._since(pk, each))
        }

    def _since(self, pk: int, after: AfterAction) -> list[Rating]:
        moments = ((each, each.round.revealed_at) for each in self._rounds[pk])
        return [each for each, at in moments if at and at > after.revealed_at]

    @cached_property
    def _stand_ins(self) -> dict[int, Rating]:
        if not self._after_actions:
            return {}
        latest = {pk: copy(given[-1]) for pk, given in self._rounds.items() if given}
        for pk, after in self._after_actions.items():
            start = latest[pk]
            shared = start.severity if self._since(pk, after) else None
            vars(start).update(after.rating.level_fields)
            start.severity = max(start.severity or 0, shared or 0)
            start.saved_at = min(start.saved_at, after.rating.saved_at)  # for who may read it
        # The causes of a failure mode start with one severity, so no action lowers another's.
        chains = defaultdict(list)
        for start in latest.values():
            if start.failure_mode.failure_id and not start.is_blank:
                chains[start.failure_mode.failure_id].append(start)
        for siblings in chains.values():
            if any(each.failure_mode_id in self._after_actions for each in siblings):
                gravest = max(siblings, key=lambda each: each.severity or 0)
                for each in siblings:
                    each.severity = gravest.severity
                    each.saved_at = min(each.saved_at, gravest.saved_at)
        return latest
