"""The questions that a member answers about themselves, beside the rating."""

from dataclasses import dataclass

from django.urls import reverse
from django.utils.translation import gettext as _

from apps.projects.anonymity import has_fixed_comparisons
from apps.projects.competence import needs_facilitator
from apps.projects.selectors.comparisons import Topic
from apps.projects.selectors.team import Seat, Team


@dataclass(frozen=True)
class Task:
    name: str
    hint: str
    url: str
    done: bool
    is_held_up: bool = False
    topic: Topic | None = None

    @property
    def is_due(self) -> bool:
        return not self.done and not self.is_held_up


def own_tasks(team: Team, seat: Seat) -> list[Task]:
    project_id = team.access.project.pk

    def comparing(topic: Topic, hint: str, done: bool) -> Task:
        url = reverse("projects:compare", args=[project_id, topic.value])
        is_fixed = has_fixed_comparisons(team.access.project, seat.member, topic)
        return Task(str(topic.label), hint, url, done, is_held_up=is_fixed, topic=topic)

    tasks = [
        comparing(Topic.FACTORS, _("What makes a risk serious to you?"), seat.compared_factors),
        comparing(Topic.ACTIONS, _("What makes an action come first?"), seat.compared_actions),
    ]
    tasks = [task for task in tasks if task.topic and team.asks_for[task.topic]]
    if team.asks_competence:
        url = reverse("projects:competence", args=[project_id, seat.member.pk])
        hint = _("A few questions on your work and training.")
        # Someone who failed the test needs training first, and goes on with the rest meanwhile.
        is_locked = needs_facilitator(team.access.project) and not team.access.can_facilitate
        is_held_up = seat.needs_retraining or is_locked
        background = Task(_("Your background"), hint, url, seat.has_competence, is_held_up)
        tasks.insert(0, background)
    if team.has_shortlist:
        hint = _("Which of them matter most?")
        tasks.append(comparing(Topic.FAILURE_MODES, hint, seat.compared_shortlist))
    return tasks
