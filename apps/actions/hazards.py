"""A failure mode with its standing, its actions and its acceptance: what is left to decide."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from django.db.models import QuerySet
from django.utils import timezone

from apps.actions.models import Acceptance, Action
from apps.actions.models.queries import within_their_dates
from apps.core import bulk
from apps.core.text import search
from apps.projects.models import FailureMode
from apps.results.acceptances import lapsed_in
from apps.results.schema import ActionResult, FailureModeResult, Today
from apps.results.scored_action import ScoredAction


@dataclass(slots=True)
class Hazard:
    """A failure mode in the plan. `result` is None while rating is blind.

    What its actions can answer is asked of them first, since `result` may be a `LazyRow`.
    """

    failure_mode: FailureMode
    result: FailureModeResult | None
    actions: Sequence[Action]
    acceptance: Acceptance | None
    """The one in force."""
    lapsed_acceptance: Acceptance | None = None
    """One that would still hold, had the risk not become graver. None is in force."""
    needs_review: bool = False
    """An incident was linked to it, and nobody has judged it since."""

    @property
    def steps(self) -> list[ScoredAction]:
        scores = {each["id"]: each for each in self.result["actions"]} if self.result else {}
        return [ScoredAction(action, scores.get(action.pk)) for action in self.actions]

    @property
    def today(self) -> Today | None:
        return self.result["today"] if self.result else None

    @property
    def rated_steps(self) -> list[ScoredAction]:
        """In the order in which their ratings were revealed."""
        if not any(action.is_finished for action in self.actions):
            return []
        rated = [step for step in self.steps if step.is_rated_again]
        return sorted(rated, key=lambda step: step.action.revealed_at or timezone.now())

    @property
    def after(self) -> ActionResult | None:
        """Of the action whose ratings stand, unless its team is being asked anew."""
        return next((s.scores for s in self.steps if s.scores and s.scores.get("stands")), None)

    @property
    def is_urgent(self) -> bool:
        return self.today is not None and self.today["priority"] == "act_now"

    @property
    def is_answered(self) -> bool:
        """By an action that was not dropped, or by an acceptance in force."""
        return bool(self.acceptance) or any(not action.is_dropped for action in self.actions)

    @property
    def is_flagged(self) -> bool:
        return self.result is not None and self.result["flagged"]

    @property
    def is_overlooked(self) -> bool:
        return self.result is not None and self.result["overlooked"]

    @property
    def needs_decision(self) -> bool:
        """Its acceptance has lapsed, or it is grave with none in force and nothing under way.

        So is one that is unrated although an incident has happened.
        """
        if self.result is None or self.acceptance:
            return False
        if self.has_open_lapse:
            return True
        if self._has_work_under_way:
            return False
        today = self.result["today"]
        if self.needs_review and today["priority"] == "unrated":
            return True
        is_unanswered = today["raised"] or not self.is_answered
        return self.is_urgent or self.is_overlooked or (self.is_flagged and is_unanswered)

    @property
    def _has_work_under_way(self) -> bool:
        if any(action.status in Action.UNFINISHED for action in self.actions):
            return True
        is_awaited = any(action.awaits_rating for action in self.actions)
        return is_awaited and any(step.is_under_way for step in self.steps)

    @property
    def has_open_lapse(self) -> bool:
        if not (lapsed := self.lapsed_acceptance) or not self.result:
            return False
        states = self.result["acceptances"]
        return any(each["awaits_decision"] and each["id"] == lapsed.pk for each in states)

    def on(self, day: date, acceptances: Iterable[Acceptance]) -> "Hazard":
        """As it stands on another day, unless it is edited. `acceptances` are its own."""
        current = [each for each in acceptances if each.accepted_on <= day <= each.until]
        in_force, lapsed = _deciding(current, lapsed_in([self.result] if self.result else []))
        if (in_force, lapsed) == (self.acceptance, self.lapsed_acceptance):
            return self
        return replace(self, acceptance=in_force, lapsed_acceptance=lapsed)

    def mentions(self, words: str) -> bool:
        texts = [str(self.failure_mode), self.failure_mode.item]
        texts += [f"{action.text} {action.owner_label}" for action in self.actions]
        return search(words)(*texts)


# The gravest first.
CONCERNS: dict[str, Callable[[Hazard], bool]] = {
    "act_now": lambda hazard: hazard.is_urgent,
    "flagged": lambda hazard: hazard.is_flagged,
    "overlooked": lambda hazard: hazard.is_overlooked,
    "undecided": lambda hazard: hazard.needs_decision,
}


def of_concern(hazards: Iterable[Hazard]) -> list[Hazard]:
    """Those that call for something, the worst today first."""
    return worst_first(each for each in hazards if any(test(each) for test in CONCERNS.values()))


def worst_first(hazards: Iterable[Hazard]) -> list[Hazard]:
    return sorted(hazards, key=lambda hazard: hazard.today["place"] if hazard.today else 0)


def hazard_maker(
    actions: Iterable[Action],
    acceptances: QuerySet[Acceptance],
    lapsed: set[int],
    to_review: Collection[int] = (),
) -> Callable[[FailureMode, FailureModeResult | None], Hazard]:
    planned = defaultdict(list)
    for action in actions:
        planned[action.failure_mode_id].append(action)
    accepted = defaultdict(list)
    for acceptance in bulk.read(within_their_dates(acceptances)):
        accepted[acceptance.failure_mode_id].append(acceptance)

    def hazard(failure_mode: FailureMode, result: FailureModeResult | None) -> Hazard:
        pk = failure_mode.id
        deciding = _deciding(accepted[pk], lapsed) if pk in accepted else (None, None)
        return Hazard(failure_mode, result, planned.get(pk, ()), *deciding, pk in to_review)

    return hazard


def _deciding(
    current: list[Acceptance], lapsed: set[int]
) -> tuple[Acceptance | None, Acceptance | None]:
    """Of those within their dates: the one in force, or else the lapsed one, that ends last."""
    if not current:
        return None, None
    last = max(current, key=lambda each: (each.pk not in lapsed, each.until, each.pk))
    return (None, last) if last.pk in lapsed else (last, None)
