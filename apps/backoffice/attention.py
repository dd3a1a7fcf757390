"""Risks and deadlines across projects. A project that is being rated gives away no score."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from django.db.models import QuerySet
from django.utils import timezone
from pydantic_core import from_json

from apps.actions import selectors as actions
from apps.actions.models import Acceptance, Action
from apps.projects.access import Actor, visible_projects
from apps.projects.models import FailureMode, Project
from apps.reminders.occasions import RENEWAL_NOTICE
from apps.results.document import in_order_of_work
from apps.results.models import Result
from apps.results.plan import Hazard, Step
from apps.results.schema import FailureModeResult

CONCERNS: dict[str, Callable[[Hazard], bool]] = {
    "act_now": lambda hazard: hazard.is_urgent,
    "flagged": lambda hazard: hazard.is_flagged,
    "undecided": lambda hazard: hazard.needs_decision,
}


@dataclass(frozen=True)
class Concerns:
    """A project's hazards that call for something, in its order of work."""

    project: Project
    hazards: list[Hazard]

    @cached_property
    def counts(self) -> dict[str, int]:
        return {name: sum(map(test, self.hazards)) for name, test in CONCERNS.items()}


@dataclass(frozen=True)
class Attention:
    projects: list[Concerns]
    being_rated: QuerySet[Project]
    overdue: QuerySet[Action]
    expiring: QuerySet[Project]

    @property
    def counts(self) -> dict[str, int]:
        each = [concerns.counts for concerns in self.projects]
        return {name: sum(counts[name] for counts in each) for name in CONCERNS}


def needing_attention(user: Actor) -> Attention:
    projects = visible_projects(user).filter(archived=False)
    found = [one for one in concerns_in(projects) if one.hazards]
    return Attention(
        projects=sorted(found, key=lambda one: (-one.counts["act_now"], -one.counts["flagged"])),
        being_rated=projects.filter(stage=Project.Stage.RATING),
        overdue=actions.overdue(actions.visible_actions(user)),
        expiring=expiring(projects).order_by("valid_until", "pk"),
    )


def expiring(projects: QuerySet[Project]) -> QuerySet[Project]:
    """Those that have run out, or soon will."""
    return projects.filter(valid_until__lte=timezone.localdate() + RENEWAL_NOTICE)


def concerns_in(projects: QuerySet[Project]) -> list[Concerns]:
    return [
        Concerns(project, [one for one in hazards if one.is_urgent or one.is_flagged])
        for project, hazards in hazards_in(projects, _may_be_of_concern).items()
    ]


def hazards_in(
    projects: QuerySet[Project], wanted: Callable[[FailureModeResult], bool]
) -> dict[Project, list[Hazard]]:
    """As each action plan has them, but from the stored results and in three queries."""
    revealed = projects.exclude(stage=Project.Stage.RATING)
    planned = defaultdict(list)
    for action in Action.objects.filter(failure_mode__project__in=revealed).defer("notes"):
        planned[action.failure_mode_id].append(action)
    acceptances = actions.in_force(Acceptance.objects.filter(failure_mode__project__in=revealed))
    accepted = {one.failure_mode_id: one for one in acceptances.order_by("until")}

    def hazard(project: Project, row: FailureModeResult) -> Hazard:
        pk = row["id"]
        scores = {action["id"]: action for action in row["actions"]}
        return Hazard(
            FailureMode(pk=pk, project=project, ref=row["ref"], name=row["name"]),
            row,
            [Step(action, scores.get(action.pk)) for action in planned[pk]],
            accepted.get(pk),
        )

    results = Result.objects.filter(project__in=revealed).select_related("project")
    found = {}
    for result in results.defer("baseline").order_by("pk").iterator(chunk_size=10):
        rows = filter(wanted, from_json(result.document)["failure_modes"])
        found[result.project] = [hazard(result.project, row) for row in in_order_of_work([*rows])]
    return found


def _may_be_of_concern(row: FailureModeResult) -> bool:
    priorities = [row["priority"], *(action["priority_after"] for action in row["actions"])]
    return row["flagged"] or "act_now" in priorities
