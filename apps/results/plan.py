"""The action plan: each failure mode with its actions, and what is left of its risk."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from django.utils import timezone

from apps.actions import selectors
from apps.actions.models import Acceptance, Action
from apps.core.text import search
from apps.projects.access import Access, Actor, access_to, find
from apps.projects.models import FailureMode, Project
from apps.results.document import in_order_of_work
from apps.results.schema import ActionResult, Document, FailureModeResult, Priority
from apps.results.selectors import result_of


@dataclass(frozen=True)
class Step:
    action: Action
    scores: ActionResult | None

    @classmethod
    def on_record(cls, status: str, done_on: date | None, scores: ActionResult) -> "Step":
        """For an action of a study file or a revision, which has no row."""
        return cls(Action(status=status, done_on=done_on), scores)

    @property
    def is_rated_again(self) -> bool:
        return self._has_score_after and self.action.is_finished

    @property
    def is_forecast(self) -> bool:
        """Worksheets often rate an action before it is done. That lowers no risk yet."""
        return self.action.status in Action.UNFINISHED and self._has_score_after

    @property
    def _has_score_after(self) -> bool:
        return self.scores is not None and self.scores["rpn1_after"] is not None

    @property
    def awaits_rating(self) -> bool:
        return self.action.is_finished and self.action.rerating != Action.Rerating.REVEALED


def rated_in_order(steps: Iterable[Step]) -> list[Step]:
    """Those rated again, as they were done. Of one day's, the last given comes last."""
    rated = [step for step in steps if step.is_rated_again]
    return sorted(rated, key=lambda step: step.action.done_on or date.min)


def latest_after(steps: Iterable[Step]) -> ActionResult | None:
    """The latest rating counts, even if an earlier action was rated better."""
    return rated[-1].scores if (rated := rated_in_order(steps)) else None


def scores_today(project: Project, document: Document) -> dict[int, ActionResult]:
    """By failure mode, for those rated again. Far cheaper than the whole plan."""
    finished = selectors.actions_of(project).filter(status__in=Action.FINISHED)
    facts = {row[0]: row[1:] for row in finished.values_list("pk", "status", "done_on")}
    steps = defaultdict(list)
    for row in document["failure_modes"]:
        for scores in row["actions"]:
            if scores["id"] in facts:
                status, done_on = facts[scores["id"]]
                steps[row["id"]].append(Step.on_record(status, done_on, scores))
    return {pk: after for pk, own in steps.items() if (after := latest_after(own))}


def count_still_urgent(rows: Iterable[tuple[FailureModeResult, ActionResult | None]]) -> int:
    """Each row comes with its latest scores after an action, if it has any."""
    priorities = (after["priority_after"] if after else row["priority"] for row, after in rows)
    return sum(priority == "act_now" for priority in priorities)


@dataclass(frozen=True)
class Hazard:
    """A failure mode in the plan. `result` is None while rating is blind."""

    failure_mode: FailureMode
    result: FailureModeResult | None
    steps: list[Step]
    acceptance: Acceptance | None

    @property
    def rated_steps(self) -> list[Step]:
        return rated_in_order(self.steps)

    @cached_property
    def after(self) -> ActionResult | None:
        return latest_after(self.steps)

    @property
    def rpn3_today(self) -> float | None:
        if after := self.after:
            return after["rpn3_after"]
        return self.result["scores"]["rpn3"] if self.result else None

    @property
    def priority_today(self) -> Priority:
        if after := self.after:
            return after["priority_after"]
        return self.result["priority"] if self.result else "unrated"

    @property
    def is_urgent(self) -> bool:
        return self.priority_today == "act_now"

    @property
    def is_answered(self) -> bool:
        """By an action that was not dropped, or by an acceptance in force."""
        return bool(self.acceptance) or any(not step.action.is_dropped for step in self.steps)

    @property
    def is_flagged(self) -> bool:
        return self.result is not None and self.result["flagged"]

    @property
    def needs_decision(self) -> bool:
        """Urgent with nothing under way, or flagged with no action at all, and not accepted."""
        if self.result is None or self.acceptance:
            return False
        live = [step for step in self.steps if not step.action.is_dropped]
        under_way = any(not step.action.is_finished or step.awaits_rating for step in live)
        return (self.is_urgent and not under_way) or (self.is_flagged and not live)

    def mentions(self, words: str) -> bool:
        texts = [str(self.failure_mode), self.failure_mode.item]
        texts += [f"{step.action.text} {step.action.owner_label}" for step in self.steps]
        return search(words)(*texts)


def _step_filters() -> dict[str, Callable[[Step], bool]]:
    today = timezone.localdate()
    return {
        "overdue": lambda step: step.action.is_late_on(today),
        "open": lambda step: step.action.status in Action.UNFINISHED,
        "rate_again": lambda step: step.awaits_rating,
        "done": lambda step: step.action.is_finished,
    }


@dataclass(frozen=True)
class Plan:
    hazards: list[Hazard]
    document: Document | None

    @property
    def counts(self) -> dict[str, int]:
        steps = [step for hazard in self.hazards for step in hazard.steps]
        counts = {name: sum(map(test, steps)) for name, test in _step_filters().items()}
        return counts | {"undecided": len(self.showing("undecided"))}

    def showing(self, name: str) -> list[Hazard]:
        if name == "undecided":
            return [hazard for hazard in self.hazards if hazard.needs_decision]
        if test := _step_filters().get(name):
            return [hazard for hazard in self.hazards if any(map(test, hazard.steps))]
        return self.hazards


def get_plan(user: Actor, project_id: int) -> Plan:
    """In RPN3 order. While blind it is in the worksheet's order, and holds no score."""
    return plan_of(access_to(user, project_id).project)


def get_hazard(access: Access, failure_mode_id: int) -> Hazard:
    find(access.project.failure_modes.only("project"), failure_mode_id)
    return plan_of(access.project, pk=failure_mode_id).hazards[0]


def plan_of(project: Project, **narrowed: int) -> Plan:
    document = None if project.is_blind else result_of(project, fresh=True)
    rows = in_order_of_work(document["failure_modes"]) if document else []
    results = {row["id"]: row for row in rows}
    scores = {action["id"]: action for row in rows for action in row["actions"]}

    failure_modes = FailureMode.objects.filter(project=project, **narrowed)
    steps = defaultdict(list)
    owners = project.members.in_bulk()
    for action in Action.objects.filter(failure_mode__in=failure_modes):
        if action.owner_id in owners:
            action.owner = owners[action.owner_id]
        steps[action.failure_mode_id].append(Step(action, scores.get(action.pk)))
    acceptances = selectors.in_force(Acceptance.objects.filter(failure_mode__in=failure_modes))
    accepted = {one.failure_mode_id: one for one in acceptances.order_by("until")}

    hazards = [
        Hazard(row, results.get(row.pk), steps[row.pk], accepted.get(row.pk))
        for row in failure_modes
    ]
    places = {pk: place for place, pk in enumerate(results)}
    hazards.sort(key=lambda hazard: places.get(hazard.failure_mode.pk, len(places)))
    return Plan(hazards, document)
