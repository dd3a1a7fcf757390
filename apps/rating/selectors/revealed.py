"""Other members' ratings, once they may be seen."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionRating, AfterRating
from apps.projects.access import Access, Actor, access_to
from apps.projects.models import FactorRating, Rating

R = TypeVar("R", Rating, ActionRating, AfterRating)


@dataclass(frozen=True)
class Ballot:
    """One member's answer. In an anonymous project only the reader's own says whose it is."""

    rater: str
    member_id: int | None
    is_own: bool
    values: dict[str, Any]
    """By factor or criterion, as in a study file."""
    note: str
    from_paper: bool
    round: int | None
    counts: bool
    """False once the member has answered again in a later round."""


def revealed_ratings(
    user: Actor, project_id: int, failure_mode_ids: Collection[int]
) -> dict[int, list[Ballot]]:
    """By failure mode: the ratings of every round, each rater's together and oldest first."""
    access = _revealed(user, project_id)
    failure_modes = access.project.failure_modes.filter(pk__in=failure_mode_ids)
    ratings = Rating.objects.filter(failure_mode__in=failure_modes).select_related("round")
    values = partial(FactorRating.levels_on, model=access.project.worded_model)
    return _ballots(access, ratings.order_by("round__number"), "failure_mode_id", values)


def revealed_action_ratings(
    user: Actor, project_id: int, action_ids: Collection[int]
) -> dict[int, list[Ballot]]:
    """By action: the scores on the action criteria, of every round."""
    access = _revealed(user, project_id)
    actions = Action.objects.filter(failure_mode__project=access.project, pk__in=action_ids)
    keys = [criterion.key for criterion in access.project.action_criteria]
    return _ballots(
        access,
        ActionRating.objects.filter(action__in=actions).select_related("round"),
        "action_id",
        lambda rating: {key: rating.scores.get(key) for key in keys},
    )


def revealed_after_ratings(
    user: Actor, project_id: int, action_ids: Collection[int]
) -> dict[int, list[Ballot]]:
    """By action: the ratings after it. One that is still being rated again has none."""
    access = _revealed(user, project_id)
    actions = Action.objects.filter(
        failure_mode__project=access.project, pk__in=action_ids, rerating=Action.Rerating.REVEALED
    )
    ratings = AfterRating.objects.filter(action__in=actions)
    return _ballots(
        access,
        ratings,
        "action_id",
        partial(FactorRating.levels_on, model=access.project.worded_model),
    )


def _revealed(user: Actor, project_id: int) -> Access:
    access = access_to(user, project_id)
    access.require_revealed()
    return access


def _ballots(
    access: Access, ratings: Iterable[R], subject: str, values: Callable[[R], dict[str, Any]]
) -> dict[int, list[Ballot]]:
    # As in the scores, the answers of someone who no longer takes part are left out.
    names = {member.pk: member.label for member in access.project.members.filter(rates=True)}
    grouped: dict[int, dict[int, list[R]]] = defaultdict(lambda: defaultdict(list))
    for rating in ratings:
        if rating.member_id in names:
            grouped[getattr(rating, subject)][rating.member_id].append(rating)

    def contents(answers: list[R]) -> str:
        return repr([(values(r), getattr(r, "note", ""), _round(r)) for r in reversed(answers)])

    anonymous = access.project.anonymous
    ballots: dict[int, list[Ballot]] = {}
    for pk, by_member in grouped.items():
        # Anonymous raters are numbered anew for each subject, by nothing but what they answered.
        order = sorted(by_member, key=lambda m: contents(by_member[m]) if anonymous else m)
        ballots[pk] = []
        for number, member_id in enumerate(order, start=1):
            is_own = _is_own(access, by_member[member_id][0])
            named = is_own or not anonymous
            ballots[pk] += [
                Ballot(
                    rater=names[member_id] if named else _("Rater %(number)d") % {"number": number},
                    member_id=member_id if named else None,
                    is_own=is_own,
                    values=values(rating),
                    note=getattr(rating, "note", ""),
                    from_paper=named and rating.from_paper,
                    round=_round(rating),
                    counts=rating is by_member[member_id][-1],
                )
                for rating in by_member[member_id]
            ]
    return ballots


def _is_own(access: Access, rating: Rating | ActionRating | AfterRating) -> bool:
    """A member's new holder must not learn which anonymous ratings were the last one's."""
    member = access.member
    if member is None or member.pk != rating.member_id:
        return False
    return not access.project.anonymous or member.held_seat_at(rating.saved_at)


def _round(rating: Rating | ActionRating | AfterRating) -> int | None:
    round_ = None if isinstance(rating, AfterRating) else rating.round
    return round_.number if round_ else None
