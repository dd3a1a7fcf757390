"""Risks and deadlines across projects. A project that is being rated gives away no score."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from django.db.models import QuerySet

from apps.actions import selectors as actions
from apps.actions.hazards import Hazard, worst_first
from apps.actions.models import Action
from apps.actions.plan import hazards_in
from apps.projects.access import Actor, visible_projects
from apps.projects.models import Project
from apps.workspace.attention import expiring

# The gravest first.
CONCERNS: dict[str, Callable[[Hazard], bool]] = {
    "act_now": lambda hazard: hazard.is_urgent,
    "flagged": lambda hazard: hazard.is_flagged,
    "overlooked": lambda hazard: hazard.is_overlooked,
    "undecided": lambda hazard: hazard.needs_decision,
}


@dataclass(frozen=True)
class Concerns:
    """A project's hazards that call for something, the worst today first."""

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
        projects=sorted(found, key=lambda one: [-count for count in one.counts.values()]),
        being_rated=projects.filter(stage=Project.Stage.RATING),
        overdue=actions.overdue(actions.visible_actions(user)),
        expiring=expiring(projects).order_by("valid_until", "pk"),
    )


def concerns_in(projects: QuerySet[Project]) -> list[Concerns]:
    return [
        Concerns(project, worst_first(filter(_is_of_concern, hazards)))
        for project, hazards in hazards_in(projects).items()
    ]


def _is_of_concern(hazard: Hazard) -> bool:
    return any(test(hazard) for test in CONCERNS.values())
