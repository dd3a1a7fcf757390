"""What a round asks for. Shared by the services and the selectors, which check access."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from typing import TypeVar

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.actions.models.queries import decided_on_since
from apps.core.compiled import compiled
from apps.core.errors import Forbidden, Invalid
from apps.projects.access import Access, Right, find
from apps.projects.editing import Edit
from apps.projects.models import AgreedRating, FailureMode, Member, Project, Round

T = TypeVar("T")


def open_round_of(project: Project) -> Round | None:
    if not project.has_open_round:
        return None
    for round_ in _open_rounds(project.pk):
        round_.project = project
        return round_
    return None


@compiled
def _open_rounds(project_id: int) -> QuerySet[Round]:
    return Round.objects.filter(project=project_id, is_open=True).order_by()


def failure_modes_in(project: Project, round_: Round | None) -> QuerySet[FailureMode]:
    """Read at each call, so a failure mode added during a round of all is part of it."""
    if round_ is None or round_.scope == Round.Scope.ALL:
        return project.failure_modes.all()
    return round_.chosen.all() if round_.scope == Round.Scope.CHOSEN else FailureMode.objects.none()


def agreed_today(project: Project) -> QuerySet[AgreedRating]:
    rows = AgreedRating.objects.filter(failure_mode__project=project, ended_at=None)
    return rows.select_related("failure_mode")


def actions_to_rate(project: Project) -> QuerySet[Action]:
    actions = Action.objects.filter(failure_mode__project=project)
    return actions.exclude(status=Action.Status.DROPPED)


def by_subject(ratings: Iterable[T], subject: str) -> dict[int, list[T]]:
    """One member's ratings by the id in the field `subject`, each list in the order given."""
    grouped = defaultdict(list)
    for rating in ratings:
        grouped[getattr(rating, subject)].append(rating)
    return grouped


def rates_alone(member: Member | None) -> bool:
    """The only rater has nobody to be blind to, and so needs no round."""
    if member is None or not member.rates:
        return False
    others = Member.objects.filter(project_id=member.project_id, rates=True).exclude(pk=member.pk)
    return not others.exists()


def note_head_start(edit: Edit, member: Member) -> None:
    """What a sole rater gives during set-up is kept from whoever joins before the first round."""
    project = edit.project
    is_new = project.stage == Project.Stage.SETUP and project.head_start_member_id != member.pk
    if is_new and rates_alone(member):
        project.head_start_member_id = member.pk
        project.save(update_fields=["head_start_member_id"])


def rater_for(access: Access, paper_of: int | None) -> Member:
    """The user's own seat, or that of the member whose paper form a facilitator is entering."""
    if paper_of is None:
        if access.member is None or not access.can_rate:
            raise Forbidden(_("You do not take part in rating in this project."))
        return access.member
    access.require(Right.FACILITATE)
    member = find(access.project.members.all(), paper_of)
    if not member.rates:
        raise Invalid(_("This member does not take part in rating."), place="member")
    return member


def round_to_continue(project: Project, failure_mode_ids: Collection[int]) -> Round | None:
    """The latest, unless a decision rests on its ratings of these failure modes."""
    latest = _latest_round(project)
    if latest is None or latest.is_open:
        return latest
    is_decided = decided_on_since(project, latest.revealed_at, failure_mode_ids)
    return None if is_decided or _agreed_among(project, failure_mode_ids) else latest


def _latest_round(project: Project) -> Round | None:
    return project.rounds.exclude(scope=Round.Scope.ACTIONS).last()


def _agreed_among(project: Project, failure_mode_ids: Collection[int]) -> list[AgreedRating]:
    return [each for each in agreed_today(project) if each.failure_mode_id in failure_mode_ids]


def standing_round(edit: Edit, failure_mode_ids: Collection[int]) -> Round:
    """Where ratings go that need no open round: a sole rater's, or a worksheet's.

    Ratings that a decision rests on are never overwritten: a new round follows.
    """
    project = edit.project
    if continued := round_to_continue(project, failure_mode_ids):
        return continued
    latest = _latest_round(project)
    is_later = decided_on_since(project, latest.revealed_at if latest else None, failure_mode_ids)
    agreed = _agreed_among(project, failure_mode_ids)
    last = project.rounds.last()
    number, moment = (
        last.number + 1 if last else 1,
        edit.next_moment() if is_later or agreed else None,
    )
    for each in agreed:
        edit.update(each, constraints=False, ended_at=moment)
    return edit.create(Round(project=project, number=number, revealed_at=moment))
