"""Saving answers. An answer names only what changes; null takes a value back.

`round_number` is the round that the answers were given in, and refuses them in any other.
`paper_of` is the member whose paper form the facilitator is entering.
`given_at` is when the answer was given, if it had to wait. It never replaces a later one.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.selectors import actions_of
from apps.actions.services import hand_in
from apps.core import limits
from apps.core.errors import Conflict, Invalid, NotFound, TooLarge
from apps.core.lookups import compiled_once, is_id
from apps.library.definitions import WordedScale
from apps.projects.access import Actor, Right, find
from apps.projects.checks import tidy
from apps.projects.editing import Edit, editing
from apps.projects.models import FactorRating, FailureMode, Member, Rating, Round
from apps.rating.rounds import (
    actions_to_rate,
    note_head_start,
    open_round_of,
    rater_for,
    rates_alone,
    standing_round,
)
from apps.scoring.scales import ACTION_SCORES

M = TypeVar("M", bound=Model)
R = TypeVar("R", Rating, ActionRating, AfterRating)

Answer = Mapping[str, Any]


def save_ratings(
    user: Actor,
    project_id: int,
    answers: Mapping[int, Answer],
    *,
    round_number: int | None = None,
    paper_of: int | None = None,
    given_at: datetime | None = None,
) -> list[Rating]:
    """Save {failure mode id: {"O": 7, "S": "MH", "D": None, "note": "…"}}, all or nothing."""
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        member = rater_for(edit.access, paper_of)
        failure_modes = _find_all(lambda ids: _failure_modes(edit.project.pk, ids), answers)
        round_ = _round_for_failure_modes(edit, member, round_number, answers)
        note_head_start(edit, member)
        latest = {r.failure_mode_id: r for r in _ratings(member.pk, list(failure_modes))}
        scale = edit.project.scale
        changes = []
        for pk, failure_mode in failure_modes.items():
            rating = latest.get(pk)
            stays = not round_.is_open and _is_note(answers[pk])  # a note is no new judgement
            if rating is None or not (stays or rating.round_id == round_.pk):
                rating = _following(rating, round_, member, edit)
            rating.failure_mode = failure_mode
            place = f"{pk}." if len(answers) > 1 else ""
            changes.append((rating, _factor_fields(answers[pk], scale, place)))
        return _store(edit, changes, paper_of, given_at)


def save_action_ratings(
    user: Actor,
    project_id: int,
    answers: Mapping[int, Answer],
    *,
    round_number: int | None = None,
    paper_of: int | None = None,
    given_at: datetime | None = None,
) -> list[ActionRating]:
    """Save {action id: {criterion: 0, 0.25, 0.5, 0.75 or 1}}, all or nothing."""
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        member = rater_for(edit.access, paper_of)
        actions = _find_all(lambda ids: actions_to_rate(edit.project).filter(pk__in=ids), answers)
        running = open_round_of(edit.project)
        refusal = _round_refusal(edit, running, round_number)
        if running and running.scope == Round.Scope.CHOSEN:
            refusal = refusal or _not_in_round()
        if refusal and not rates_alone(member):
            raise refusal
        note_head_start(edit, member)
        saved = ActionRating.objects.filter(member=member, action__in=list(actions))
        by_action = {rating.action_id: rating for rating in saved}
        criteria = [criterion.key for criterion in edit.project.action_criteria]
        changes = []
        for pk, action in actions.items():
            rating = by_action.get(pk) or ActionRating(member=member, saved_at=edit.next_moment())
            rating.action = action
            place = f"{pk}." if len(answers) > 1 else ""
            scores = rating.scores | _scores(answers[pk], criteria, place)
            given = {key: score for key, score in scores.items() if score is not None}
            changes.append((rating, {"scores": given}))
        return _store(edit, changes, paper_of, given_at)


def save_after_rating(
    user: Actor,
    project_id: int,
    action_id: int,
    answer: Answer,
    *,
    paper_of: int | None = None,
    given_at: datetime | None = None,
    final: bool = True,
) -> AfterRating:
    """Rate a failure mode again after its action. The last rater's `final` answer reveals it.

    A page saves each tap as not final, which leaves time for a note or a second thought.
    """
    with editing(user, project_id, Right.CONTRIBUTE, rescore=final, when_closed=True) as edit:
        member = rater_for(edit.access, paper_of)
        action = find(actions_of(edit.project), action_id)
        rating = action.ratings_after.filter(member=member).first()
        fields = _factor_fields(answer, edit.project.scale, "")
        if action.rerating != Action.Rerating.OPEN:
            is_own = rating and paper_of is None and member.held_seat_at(rating.saved_at)
            own = rating if is_own else None
            if own and all(getattr(own, name) == value for name, value in fields.items()):
                return own  # a repeat of the answer that brought on the reveal
            raise Conflict(_("This action is not open for rating again."), code="not_rating")
        rating = rating or AfterRating(action=action, member=member, saved_at=edit.next_moment())
        _store(edit, [(rating, fields)], paper_of, given_at)
        if final:
            hand_in(edit, rating, action)
        return rating


def _following(last: Rating | None, round_: Round, member: Member, edit: Edit) -> Rating:
    """Starting from the last answer keeps the vote whole while it is being changed."""
    rating = Rating(round=round_, member=member, saved_at=edit.next_moment())
    if last:
        for field in Rating.FIELDS.values():
            setattr(rating, field, getattr(last, field))
        if edit.project.anonymous and not member.held_seat_at(last.saved_at):
            rating.saved_at = last.saved_at  # or the seat's new holder could read it back
    return rating


@compiled_once
def _failure_modes(project_id: int, ids: list[int]) -> QuerySet[FailureMode]:
    return FailureMode.objects.filter(project=project_id, pk__in=ids).only("ref", "name", "project")


@compiled_once
def _ratings(member_id: int, failure_mode_ids: list[int]) -> QuerySet[Rating]:
    ratings = Rating.objects.filter(member=member_id, failure_mode__in=failure_mode_ids)
    return ratings.order_by("round__number")


def _find_all(fetch: Callable[[list[int]], Iterable[M]], ids: Collection[int]) -> dict[int, M]:
    """The rows in the order of `ids`."""
    if not ids:
        raise Invalid(_("There is no answer to save."))
    if len(ids) > limits.FAILURE_MODES:
        message = _("At most %(limit)d ratings can be saved at once.")
        raise TooLarge(message % {"limit": limits.FAILURE_MODES})
    found = {row.pk: row for row in fetch([pk for pk in ids if is_id(pk)])}
    for pk in ids:
        if pk not in found:
            raise NotFound(_("This has been removed, or is not in this project."), place=str(pk))
    return {pk: found[pk] for pk in ids}


def _round_for_failure_modes(
    edit: Edit, member: Member, round_number: int | None, answers: Mapping[int, Answer]
) -> Round:
    running = open_round_of(edit.project)
    refusal = _round_refusal(edit, running, round_number)
    if running and not refusal and _asks_for(running, answers):
        return running
    if not rates_alone(member):
        raise refusal or _not_in_round()
    return standing_round(edit, {pk for pk in answers if not _is_note(answers[pk])})


def _is_note(answer: Answer) -> bool:
    return answer.keys() <= {"note"}


def _asks_for(round_: Round, ids: Collection[int]) -> bool:
    if round_.scope == Round.Scope.CHOSEN:
        return round_.chosen.filter(pk__in=list(ids)).count() == len(ids)
    return round_.scope == Round.Scope.ALL


def _round_refusal(edit: Edit, running: Round | None, round_number: int | None) -> Conflict | None:
    if running is None and edit.project.stage == edit.project.Stage.SETUP:
        return Conflict(_("The facilitator has not started the rating yet."), code="not_rating")
    if running is None:
        message = _("The ratings have been revealed. They can change only in another round.")
        return Conflict(message, code="not_rating")
    if round_number not in (None, running.number):
        message = _("This answer is for round %(given)d, but round %(open)d is open.")
        numbers = {"given": round_number, "open": running.number}
        return Conflict(message % numbers, code="stale_round")
    return None


def _not_in_round() -> Conflict:
    return Conflict(_("This is not being rated in the open round."), code="not_in_round")


def _check_keys(answer: Answer, known: Collection[str], place: str) -> None:
    for key in answer:
        if key not in known:
            message = _("This is not asked. The keys are: %(keys)s.") % {"keys": ", ".join(known)}
            raise Invalid(message, place=place + ascii(key)[1:-1][: limits.KEY_LENGTH])


def _factor_fields(answer: Answer, scale: WordedScale, place: str) -> dict[str, Any]:
    _check_keys(answer, [*FactorRating.FIELDS, "note"], place)
    fields: dict[str, Any] = {
        field: scale.position_of(answer[factor], place=place + factor)
        for factor, field in FactorRating.FIELDS.items()
        if factor in answer
    }
    if "note" in answer:
        if not isinstance(answer["note"], str | None):
            raise Invalid(_("A note must be text."), place=f"{place}note")
        fields["note"] = tidy(answer["note"] or "")
    return fields


def _scores(answer: Answer, criteria: Collection[str], place: str) -> dict[str, float | None]:
    _check_keys(answer, criteria, place)
    for key, score in answer.items():
        if score is not None and (isinstance(score, bool) or score not in ACTION_SCORES):
            raise Invalid(_("A score is 0, 0.25, 0.5, 0.75 or 1."), place=place + key)
    return {key: None if score is None else float(score) for key, score in answer.items()}


def _store(
    edit: Edit,
    changes: list[tuple[R, dict[str, Any]]],
    paper_of: int | None,
    given_at: datetime | None,
) -> list[R]:
    """`saved_at` stays at the first save: it decides which browser may read the answer back."""
    from_paper = paper_of is not None
    now = edit.next_moment()
    given_at = min(given_at or now, now)
    new: list[R] = []
    repeated = []
    for rating, fields in changes:
        values = fields | {"from_paper": from_paper, "answered_at": given_at}
        if rating.pk is None:
            for name, value in values.items():
                setattr(rating, name, value)
            new.append(rating)
            continue
        _require_replaceable(rating, from_paper, given_at if given_at < now else None)
        logged = len(edit.changes)
        edit.update(rating, constraints=False, **values)
        if len(edit.changes) == logged:
            repeated.append(rating.pk)
    edit.create_many(new)
    if repeated:
        # After 3, 5, 3 the last one changes nothing, yet must keep out the 5 if that comes late.
        type(changes[0][0]).objects.filter(pk__in=repeated).update(answered_at=given_at)
        edit.project.save(update_fields=["last_moment"])
    return [rating for rating, _fields in changes]


def _require_replaceable(rating: R, from_paper: bool, waited_since: datetime | None) -> None:
    if from_paper and not rating.from_paper:
        message = _("This member has answered this themself. A paper form cannot replace that.")
        raise Conflict(message, code="answered_by_member")
    # A member's own answer beats a paper form, however long it waited.
    latest = rating.answered_at if from_paper == rating.from_paper else None
    if latest and waited_since and waited_since < latest:
        message = _("A newer answer was saved while this one waited to be sent.")
        raise Conflict(message, code="superseded")
