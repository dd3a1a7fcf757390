"""A member's own answers, which they may read back while rating is blind.

Two readers learn only which questions are answered: a facilitator entering a paper form
(`paper_of`), and whoever took the seat after the answer was saved. A facilitator can open any
personal link, and must not read a blind or an anonymous rating that way.
"""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any

from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.selectors import actions_of
from apps.projects.access import Actor, access_to, find
from apps.projects.models import Member, Rating
from apps.rating.rounds import open_round_of, rater_for


@dataclass(frozen=True)
class OwnAnswer:
    values: dict[str, Any] = field(default_factory=dict)
    """By factor or criterion as in a study file, and the note. Only what was given."""
    hidden: list[str] = field(default_factory=list)
    """What is answered, but may not be shown to this reader."""
    started: bool = False
    """False while `values` are those of an earlier round."""
    locked: bool = False
    """The member answered themself, so a paper form cannot replace it."""


def own_ratings(
    user: Actor,
    project_id: int,
    failure_mode_ids: Collection[int],
    *,
    paper_of: int | None = None,
) -> dict[int, OwnAnswer]:
    access = access_to(user, project_id)
    member = rater_for(access, paper_of)
    running = open_round_of(access.project)
    scale = access.project.scale
    ratings = Rating.objects.filter(
        member=member, failure_mode__in=failure_mode_ids, failure_mode__deleted_at=None
    )
    anonymous = access.project.anonymous
    answers = {}
    for rating in ratings.order_by("round__number"):
        if running is None or rating.round_id == running.pk:
            values = rating.levels_on(scale) | {"note": rating.note or None}
            answer = _answer(member, rating, values, paper_of, private=bool(running) or anonymous)
        elif paper_of is None:
            earlier = _answer(member, rating, rating.levels_on(scale), None, private=anonymous)
            answer = replace(earlier, started=False)
        else:
            answer = OwnAnswer()
        answers[rating.failure_mode_id] = answer
    return answers


def own_action_ratings(
    user: Actor,
    project_id: int,
    action_ids: Collection[int],
    *,
    paper_of: int | None = None,
) -> dict[int, OwnAnswer]:
    access = access_to(user, project_id)
    member = rater_for(access, paper_of)
    ratings = ActionRating.objects.filter(
        member=member, action__in=action_ids, action__failure_mode__deleted_at=None
    )
    private = access.project.is_blind or access.project.anonymous
    return {r.action_id: _answer(member, r, r.scores, paper_of, private=private) for r in ratings}


def own_after_rating(
    user: Actor,
    project_id: int,
    action_id: int,
    *,
    paper_of: int | None = None,
) -> OwnAnswer:
    access = access_to(user, project_id)
    action = find(actions_of(access.project), action_id)
    member = rater_for(access, paper_of)
    rating = action.ratings_after.filter(member=member).first()
    if rating is None:
        return OwnAnswer()
    values = rating.levels_on(access.project.scale) | {"note": rating.note or None}
    private = action.rerating != Action.Rerating.REVEALED or access.project.anonymous
    return _answer(member, rating, values, paper_of, private=private)


def _answer(
    member: Member,
    rating: Rating | ActionRating | AfterRating,
    values: dict[str, Any],
    paper_of: int | None,
    *,
    private: bool,
) -> OwnAnswer:
    given = {key: value for key, value in values.items() if value is not None}
    if paper_of is not None:
        return OwnAnswer(hidden=list(given), started=True, locked=not rating.from_paper)
    if private and not member.held_seat_at(rating.saved_at):
        return OwnAnswer(hidden=list(given), started=True)
    return OwnAnswer(given, started=True)
