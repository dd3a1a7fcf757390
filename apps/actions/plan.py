"""The action plan: each failure mode with its actions, and what is left of its risk."""

from collections.abc import Callable
from dataclasses import dataclass
from operator import attrgetter

from django.db.models import QuerySet
from django.utils import timezone
from pydantic_core import from_json

from apps.actions.hazards import Hazard, hazard_maker
from apps.actions.models import Acceptance, Action, LinkedIncident
from apps.actions.models.queries import actions_of
from apps.core import bulk
from apps.core.collector import collector_paused
from apps.core.errors import Conflict
from apps.projects.access import Access, Actor, access_to, find
from apps.projects.models import FailureMode, Project
from apps.results.acceptances import lapsed_acceptances, lapsed_in
from apps.results.document import in_order_of_work
from apps.results.loading import load_study
from apps.results.models import Result
from apps.results.recalculation import bring_up_to_date, describe_with_ids
from apps.results.schema import FailureModeResult, StudyResult
from apps.results.selectors import result_of
from apps.results.wording import RISK_HAS_CHANGED
from apps.scoring.engine import evaluate

_OF_FAILURE_MODES = ("id", "project_id", "ref", "name", "item")
_OF_ACTIONS = (
    *("id", "failure_mode_id", "group", "text", "owner_id", "owner_name", "status", "rerating"),
    *("due_on", "done_on", "next_check_on", "revealed_at"),
)
_OF_STEPS = ("id", "failure_mode_id", "status", "rerating")  # all that a decision depends on


def _action_filters() -> dict[str, Callable[[Action], bool]]:
    today = timezone.localdate()
    return {
        "overdue": lambda action: action.is_late_on(today),
        "open": lambda action: action.status in Action.UNFINISHED,
        "rate_again": attrgetter("awaits_rating"),
        "done": attrgetter("is_finished"),
    }


@dataclass(frozen=True)
class ActionPlan:
    hazards: list[Hazard]
    document: StudyResult | None

    @property
    def counts(self) -> dict[str, int]:
        actions = [action for hazard in self.hazards for action in hazard.actions]
        counts = {
            name: len({action.group or action.id for action in filter(test, actions)})
            for name, test in _action_filters().items()
        }
        return counts | {"undecided": len(self.showing("undecided"))}

    def showing(self, name: str) -> list[Hazard]:
        if name == "undecided":
            return [hazard for hazard in self.hazards if hazard.needs_decision]
        if name == "review":
            return [hazard for hazard in self.hazards if hazard.needs_review]
        if test := _action_filters().get(name):
            return [hazard for hazard in self.hazards if any(map(test, hazard.actions))]
        return self.hazards


def get_plan(user: Actor, project_id: int) -> ActionPlan:
    """In the order of work. While blind it is in the worksheet's order, and holds no score."""
    return plan_of(access_to(user, project_id).project)


def get_hazard(access: Access, failure_mode_id: int) -> Hazard:
    find(access.project.failure_modes.only("project"), failure_mode_id)
    return plan_of(access.project, pk=failure_mode_id).hazards[0]


def require_score(access: Access, failure_mode_id: int, seen: float | str) -> None:
    """`seen` may be rounded to four places."""
    access.require_revealed()
    today = get_hazard(access, failure_mode_id).today
    score = today and today["score"]
    are_numbers = isinstance(score, float) and isinstance(seen, int | float)
    if not (abs(score - seen) <= 5e-5 if are_numbers else score == seen):  # type: ignore[operator]
        raise Conflict(RISK_HAS_CHANGED, code="stale", place="score")


def plan_of(project: Project, /, *, brief: bool = False, **narrowed: int) -> ActionPlan:
    """`brief` reads only the fields that a list shows. Any other then costs a query."""
    document = None if project.is_blind else result_of(project, fresh=True, lazily=brief)
    rows = in_order_of_work(document["failure_modes"]) if document else []
    results = {row["id"]: row for row in rows}
    failure_modes = FailureMode.objects.filter(project=project, **narrowed)
    owners = project.members.in_bulk()
    actions = bulk.read(
        Action.objects.filter(failure_mode__in=failure_modes), _OF_ACTIONS if brief else ()
    )
    for action in actions:
        if action.owner_id in owners:
            action.owner = owners[action.owner_id]
    acceptances = Acceptance.objects.filter(failure_mode__in=failure_modes)
    if document:
        accepted = results.keys() & set(acceptances.values_list("failure_mode", flat=True))
        lapsed = lapsed_in(results[pk] for pk in accepted)
    else:
        lapsed = lapsed_acceptances(project)
    to_review = LinkedIncident.objects.filter(failure_mode__in=failure_modes).rows_to_review()
    hazard = hazard_maker(actions, acceptances, lapsed, to_review)
    modes = {row.id: row for row in bulk.read(failure_modes, _OF_FAILURE_MODES if brief else ())}
    hazards = [hazard(modes.pop(pk), result) for pk, result in results.items() if pk in modes]
    hazards += [hazard(row, None) for row in modes.values()]
    return ActionPlan(hazards, document)


@collector_paused()
def hazards_in(
    projects: QuerySet[Project], wanted: Callable[[FailureModeResult], bool] | None = None
) -> dict[Project, list[Hazard]]:
    """As each revealed project's plan has them, in a fixed number of queries.

    Without `wanted`, those that are "act now", flagged, overlooked, accepted or to review.
    What is shown of them must come from `result`: most fields of their rows cost a query.
    """
    bring_up_to_date(projects)
    revealed = projects.exclude(stage=Project.Stage.RATING)
    column = "document" if wanted else "concerns"
    found: dict[Project, list[FailureModeResult]] = {}
    results = Result.objects.filter(project__in=revealed).select_related("project")
    unread = {"baseline", "document", "concerns"} - {column}
    for result in results.defer(*unread).order_by("pk").iterator(chunk_size=10):
        if wanted:
            rows = list(filter(wanted, from_json(result.document)["failure_modes"]))
        else:
            rows = from_json(result.concerns or "[]")
        found[result.project] = in_order_of_work(rows)
    hazard = hazard_maker(
        bulk.read(Action.objects.filter(failure_mode__project__in=revealed), _OF_STEPS),
        Acceptance.objects.filter(failure_mode__project__in=revealed),
        lapsed_in(row for rows in found.values() for row in rows),
        LinkedIncident.objects.filter(failure_mode__project__in=revealed).rows_to_review(),
    )
    return {
        project: list(map(hazard, _failure_modes_of(project, rows), rows))
        for project, rows in found.items()
    }


def _failure_modes_of(project: Project, rows: list[FailureModeResult]) -> list[FailureMode]:
    values = ((row["id"], project.pk, row["ref"], row["name"]) for row in rows)
    return bulk.as_stored(FailureMode, ("id", "project_id", "ref", "name"), values)


def rated_after_actions(project: Project) -> list[FailureModeResult]:
    """The rows whose standing follows an action. Unlike `result_of`, it stores nothing."""
    if not actions_of(project).filter(status__in=Action.FINISHED).exists():
        return []
    loaded = load_study(project.pk)
    rows = describe_with_ids(evaluate(loaded.study), loaded)["failure_modes"]
    return [row for row in rows if row["today"]["after_action"]]
