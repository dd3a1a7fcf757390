"""Who has rated how much. These are counts only, so they are safe while rating is blind."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from django.conf import settings
from django.db.models import Count, F, Q, QuerySet
from django.utils import timezone

from apps.actions.models import Action, ActionRating
from apps.actions.models.groups import leads, once
from apps.actions.models.queries import answers_to_rerating
from apps.core.compiled import compiled
from apps.projects.access import Actor, access_to, departed_members, visible_projects
from apps.projects.models import FailureMode, Member, Project, Rating, Round
from apps.projects.models.ratings import complete_under
from apps.rating.rounds import actions_to_rate, failure_modes_in, open_round_of


@dataclass(frozen=True)
class MemberProgress:
    member: Member
    done: int
    total: int
    has_left: bool = False
    """Their access has ended, so the round does not wait for them."""
    signed_in_at: datetime | None = None

    @property
    def is_finished(self) -> bool:
        return self.done >= self.total

    @property
    def has_joined(self) -> bool:
        """They signed in, recently enough for that to last."""
        lasts = timedelta(seconds=settings.SESSION_COOKIE_AGE)
        return self.signed_in_at is not None and timezone.now() - self.signed_in_at < lasts


@dataclass(frozen=True)
class Progress:
    """Of the open round. With none open: the failure modes rated in any round."""

    round: Round | None
    total: int
    members: list[MemberProgress]

    @property
    def unfinished(self) -> list[MemberProgress]:
        return [entry for entry in self.members if not (entry.is_finished or entry.has_left)]


@dataclass(frozen=True)
class Waiting:
    """An open round with `left` still to rate, or else an `action` to be rated again."""

    project: Project
    left: int
    round: Round | None = None
    action: Action | None = None


def list_rounds(user: Actor, project_id: int) -> QuerySet[Round]:
    return access_to(user, project_id).project.rounds.all()


def get_progress(user: Actor, project_id: int) -> Progress:
    return progress_of(access_to(user, project_id).project)


def progress_of(project: Project) -> Progress:
    round_ = open_round_of(project)
    seats = project.members.filter(rates=True).defer("competence", "competence_answers")
    raters: list[Any] = list(seats.annotate(signed_in_at=F("user__last_login")))
    if round_ and round_.scope == Round.Scope.ACTIONS:
        total = once(actions_to_rate(project)).count()
        done = _actions_rated({member.pk: round_ for member in raters})
    elif round_:
        total, done = failure_modes_in(project, round_).count(), _rated_in_round(project, round_)
    else:
        total, done = project.failure_modes.count(), _failure_modes_rated(Q(round__project=project))
    left = {pk for (pk,) in _departed(project.pk)}
    members = [MemberProgress(m, done[m.pk], total, m.pk in left, m.signed_in_at) for m in raters]
    return Progress(round_, total, members)


@compiled
def _departed(project_id: int) -> QuerySet[Member, tuple[int]]:
    return departed_members().filter(project=project_id).values_list("pk")


def waiting_for(user: Actor) -> list[Waiting]:
    """What this user has still to rate, in all their projects, in a fixed number of queries."""
    projects = visible_projects(user).filter(archived=False)
    seats = Member.objects.filter(project__in=projects, user=user.pk, rates=True)
    return [*_waiting_rounds(seats), *_waiting_actions(seats)]


def _waiting_rounds(seats: QuerySet[Member]) -> list[Waiting]:
    seat_in = dict(seats.filter(project__stage=Project.Stage.RATING).values_list("project", "pk"))
    rounds = list(
        Round.objects.filter(project__in=list(seat_in), is_open=True)
        .select_related("project")
        .annotate(chosen_count=Count("chosen", filter=Q(chosen__deleted_at=None)))
        .order_by("opened_at")
    )
    if not rounds:
        return []
    failure_modes = FailureMode.objects.filter(project__in=list(seat_in))
    actions = once(Action.objects.filter(failure_mode__in=failure_modes))
    totals: dict[str, Counter[int]] = {
        Round.Scope.ALL: _count(failure_modes, "project"),
        Round.Scope.CHOSEN: Counter({r.project_id: r.chosen_count for r in rounds}),
        Round.Scope.ACTIONS: _count(
            actions.exclude(status=Action.Status.DROPPED), "failure_mode__project"
        ),
    }
    done = _failure_modes_rated(Q(round__in=rounds, member__in=list(seat_in.values())))
    done += _actions_rated(
        {seat_in[r.project_id]: r for r in rounds if r.scope == Round.Scope.ACTIONS}
    )
    return [
        Waiting(round_.project, left, round=round_)
        for round_ in rounds
        if (left := totals[round_.scope][round_.project_id] - done[seat_in[round_.project_id]]) > 0
    ]


def _waiting_actions(seats: QuerySet[Member]) -> list[Waiting]:
    actions = (
        Action.objects.filter(
            rerating=Action.Rerating.OPEN, failure_mode__project__in=seats.values("project")
        )
        .exclude(pk__in=answers_to_rerating().filter(member__in=seats).values("action"))
        .select_related("failure_mode__project")
    )
    rows: dict[object, list[Action]] = {}
    for action in actions:
        rows.setdefault(action.group or action.pk, []).append(action)
    return [Waiting(own[0].failure_mode.project, len(own), action=own[0]) for own in rows.values()]


def _count(rows: QuerySet[FailureMode] | QuerySet[Action], by: str) -> Counter[int]:
    return Counter(dict(rows.order_by().values_list(by).annotate(Count("pk"))))


def _failure_modes_rated(which: Q) -> Counter[int]:
    ratings = Rating.objects.filter(which, Rating.ANSWERED, failure_mode__deleted_at=None)
    counts = ratings.values_list("member").annotate(Count("failure_mode", distinct=True))
    return Counter(dict(counts))


def _rated_in_round(project: Project, open_round: Round) -> Counter[int]:
    """`_failure_modes_rated` without its four joins, since the room screen keeps asking."""
    deleted = FailureMode.with_deleted.filter(project=project.pk, deleted_at__isnull=False)
    ratings = Rating.objects.filter(
        complete_under(project.risk_model) | Q(withdrawn=True), round=open_round.pk
    ).exclude(failure_mode__in=deleted)
    return Counter(dict(ratings.values_list("member").annotate(Count("pk"))))


def _actions_rated(round_of_member: dict[int, Round]) -> Counter[int]:
    criteria = {
        round_.pk: [criterion.key for criterion in round_.project.action_criteria]
        for round_ in set(round_of_member.values())
    }
    ratings = ActionRating.objects.filter(
        leads("action__"),
        member__in=list(round_of_member),
        round__in=list(criteria),
        action__failure_mode__deleted_at=None,
    ).exclude(action__status=Action.Status.DROPPED)
    rows = ratings.order_by().values_list("member", "round", "scores", "withdrawn")
    return Counter(
        member
        for member, round_, scores, withdrawn in rows
        if withdrawn or all(scores.get(key) is not None for key in criteria[round_])
    )
