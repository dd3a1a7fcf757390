"""Risks and deadlines across projects. A project that is being rated gives away no score."""

from dataclasses import dataclass

from django.db.models import QuerySet

from apps.actions import selectors as actions
from apps.actions.hazards import CONCERNS, Hazard, of_concern
from apps.actions.models import Action, Tally
from apps.actions.plan import hazards_in
from apps.actions.tallies import tallies_of
from apps.projects.access import Actor, visible_projects
from apps.projects.models import Project
from apps.workspace.attention import expiring


@dataclass(frozen=True)
class Concerns:
    """A project's hazards that call for something, the worst today first."""

    project: Project
    hazards: list[Hazard]


@dataclass(frozen=True)
class Attention:
    projects: list[Tally]
    being_rated: QuerySet[Project]
    overdue: QuerySet[Action]
    expiring: QuerySet[Project]

    @property
    def counts(self) -> dict[str, int]:
        return {name: sum(getattr(tally, name) for tally in self.projects) for name in CONCERNS}


def needing_attention(user: Actor) -> Attention:
    projects = visible_projects(user).filter(archived=False)
    tallies = tallies_of(projects).select_related("project")
    gravest_first = tallies.order_by(*(f"-{name}" for name in CONCERNS), "project_id")
    return Attention(
        projects=[tally for tally in gravest_first if tally.leading],
        being_rated=projects.filter(stage=Project.Stage.RATING),
        overdue=actions.overdue(actions.visible_actions(user)),
        expiring=expiring(projects).order_by("valid_until", "pk"),
    )


def concerns_in(projects: QuerySet[Project]) -> list[Concerns]:
    return [Concerns(one, of_concern(hazards)) for one, hazards in hazards_in(projects).items()]
