"""A member's own answers, which they may read back while rating is blind.

Two readers learn only which questions are answered: a facilitator entering a paper form
(`paper_of`), and a holder who came after the answer was saved. A facilitator can open any
personal link, and must not read a blind or an anonymous rating that way.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from apps.actions.models import Action, ActionRating
from apps.actions.models.queries import actions_of
from apps.projects.access import Access, Actor, access_to, find
from apps.projects.models import Member, Rating, Round, Vote
from apps.rating import severity
from apps.rating.rounds import by_subject, open_round_of, rater_for
from apps.rating.starts import Starts

V = TypeVar("V", Rating, ActionRating)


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
    earlier: "OwnAnswer | None" = None
    """What counts if this is taken back: the member's last answer before the open round."""
    withdrawn: bool = False
    borrows: bool = False
    """The severity is that of another chain of the same failure mode."""
    severity_locked: bool = False
    """The member gave it themself on some chain, so a paper form cannot replace it."""


def own_ratings(
    user: Actor,
    project_id: int,
    failure_mode_ids: Collection[int],
    *,
    paper_of: int | None = None,
) -> dict[int, OwnAnswer]:
    access = access_to(user, project_id)
    member = rater_for(access, paper_of)
    running, model = open_round_of(access.project), access.project.worded_model
    ratings = Rating.objects.filter(
        member=member, failure_mode__in=failure_mode_ids, failure_mode__deleted_at=None
    )

    def values(rating: Rating) -> dict[str, Any]:
        is_of_now = running is None or rating.round_id == running.pk
        return rating.levels_on(model) | {"note": (is_of_now and rating.note) or None}

    given = by_subject(ratings.order_by("round__number"), "failure_mode_id")
    starts = Starts(member, failure_mode_ids)
    if running:
        given = {
            pk: [each if each.round_id == running.pk else starts.of(each) for each in own]
            for pk, own in given.items()
        }
    answers = {pk: _in_round(access, member, running, given[pk], values, paper_of) for pk in given}
    chains = access.project.failure_modes.filter(pk__in=failure_mode_ids).exclude(failure=None)
    failures = dict(chains.values_list("pk", "failure"))
    held = severity.by_owner(failures.values(), member=member) if failures else {}
    for pk, failure in failures.items():
        if siblings := held.get((member.pk, failure)):
            own = answers.get(pk, OwnAnswer())
            answers[pk] = _with_severity(access, own, siblings, running, paper_of, starts)
    return answers


def _with_severity(
    access: Access,
    answer: OwnAnswer,
    siblings: Sequence[Rating],
    running: Round | None,
    paper_of: int | None,
    starts: Starts,
) -> OwnAnswer:
    """A chain without a severity of this round shows the one that it would be saved with."""
    factor, holder = (
        severity.factor_of(access.project.worded_model),
        severity.holder_among(siblings),
    )
    if paper_of is not None and running:
        answer = replace(answer, severity_locked=severity.is_members_own(siblings, running.pk))
    has_own = answer.started and (factor.key in answer.values or factor.key in answer.hidden)
    if holder is None or has_own or answer.withdrawn:
        return answer
    is_earlier = running is not None and holder.round_id != running.pk
    if is_earlier and paper_of is not None:
        return answer
    holder = starts.of(holder) if is_earlier else holder
    private = access.project.anonymous or (access.project.is_blind and not is_earlier)
    level = {factor.key: factor.rating_at(holder.severity)}
    shared = _answer(holder.member, holder, level, paper_of, private=private)
    values = {key: value for key, value in answer.values.items() if key != factor.key}
    hidden = [key for key in answer.hidden if key != factor.key]
    return replace(
        answer, values=values | shared.values, hidden=hidden + shared.hidden, borrows=True
    )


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
    running = open_round_of(access.project)
    return {
        pk: _in_round(access, member, running, given, lambda rating: rating.scores, paper_of)
        for pk, given in by_subject(ratings, "action_id").items()
    }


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
    model, anonymous = access.project.worded_model, access.project.anonymous
    values = rating.levels_on(model) | {"note": rating.note or None}
    private = action.rerating != Action.Rerating.REVEALED or anonymous
    answer = _answer(member, rating, values, paper_of, private=private)
    last = rating.last_revealed() if action.rerating == Action.Rerating.OPEN else None
    if paper_of is not None:
        return OwnAnswer() if rating.only_repeats(last) else answer
    if last is None:
        return answer
    earlier = _answer(member, last, last.levels_on(model), None, private=anonymous)
    return _beside(earlier, answer, is_taken_back=rating.is_blank)


def _in_round(
    access: Access,
    member: Member,
    running: Round | None,
    ratings: Sequence[V],
    values: Callable[[V], dict[str, Any]],
    paper_of: int | None,
) -> OwnAnswer:
    """From a member's ratings of one subject, oldest first."""
    project, before = access.project, list(ratings)
    answer, is_taken_back = OwnAnswer(), True
    if running is None or before[-1].round_id == running.pk:
        current = before.pop()
        private = project.is_blind or project.anonymous
        answer = _answer(member, current, values(current), paper_of, private=private)
        answer = replace(answer, withdrawn=current.withdrawn and running is not None)
        is_taken_back = current.is_blank and not current.withdrawn
    if running is None or paper_of is not None or not before or before[-1].is_blank:
        return answer
    earlier = _answer(member, before[-1], values(before[-1]), None, private=project.anonymous)
    return _beside(earlier, answer, is_taken_back=is_taken_back)


def _beside(earlier: OwnAnswer, answer: OwnAnswer, *, is_taken_back: bool) -> OwnAnswer:
    answer = replace(answer, earlier=replace(earlier, started=False))
    if not is_taken_back:
        return answer
    values, hidden = earlier.values | answer.values, earlier.hidden + answer.hidden
    return replace(answer, values=values, hidden=hidden, started=False)


def _answer(
    member: Member,
    rating: Vote,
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
