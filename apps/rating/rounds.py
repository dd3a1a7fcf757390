"""What a round asks for. Shared by the services and the selectors, which check access."""

from django.db.models import QuerySet

from apps.actions.models import Action
from apps.projects.models import FailureMode, Member, Project, Round


def open_round_of(project: Project) -> Round | None:
    if not project.is_blind:
        return None
    return next(iter(project.rounds.filter(is_open=True).order_by()), None)


def failure_modes_in(project: Project, round_: Round | None) -> QuerySet[FailureMode]:
    """Read at each call, so a failure mode added during a round of all is part of it."""
    if round_ is None or round_.scope == Round.Scope.ALL:
        return project.failure_modes.all()
    return round_.chosen.all() if round_.scope == Round.Scope.CHOSEN else FailureMode.objects.none()


def actions_to_rate(project: Project) -> QuerySet[Action]:
    actions = Action.objects.filter(failure_mode__project=project)
    return actions.exclude(status=Action.Status.DROPPED)


def rates_alone(member: Member | None) -> bool:
    """The only rater has nobody to be blind to, and so needs no round."""
    if member is None or not member.rates:
        return False
    others = Member.objects.filter(project_id=member.project_id, rates=True).exclude(pk=member.pk)
    return not others.exists()
