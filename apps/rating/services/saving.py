"""Saving answers. An answer names only what changes; null takes a value back.

`round_number` is the round that the answers were given in, and refuses them in any other.
`origin` holds any of `Origin`'s fields.

In a later round an answer starts from the member's last one, and a paper form from nothing.
Until the new rating is whole the last one counts, unless `withdraw` says that neither shall.
"""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionRating, AfterRating
from apps.actions.models.groups import share_scores
from apps.actions.models.queries import actions_of
from apps.core import limits
from apps.core.compiled import compiled
from apps.core.errors import Conflict, Invalid, NotFound, TooLarge
from apps.core.lookups import is_id
from apps.projects.access import Actor, Right, find
from apps.projects.anonymity import require_own_answer
from apps.projects.editing import Edit, editing
from apps.projects.models import Comparison, FailureMode, Member, Rating, Round
from apps.projects.signals import rated_after_action
from apps.rating.basis import WORDING_FIELDS, require_basis
from apps.rating.rounds import (
    actions_to_rate,
    by_subject,
    note_head_start,
    open_round_of,
    rater_for,
    rates_alone,
    standing_round,
)
from apps.rating.services.chain_answers import ChainAnswers
from apps.rating.services.checking import Answer, checked_scores, factor_fields
from apps.rating.services.storing import Origin, require_open_to_paper, store

M = TypeVar("M", bound=Model)
V = TypeVar("V", Rating, ActionRating)


def save_ratings(
    user: Actor,
    project_id: int,
    answers: Mapping[int, Answer],
    *,
    round_number: int | None = None,
    withdraw: bool = False,
    **origin: Any,
) -> list[Rating]:
    """Save {failure mode id: {factor: 7, "MH" or None, "note": "…"}}, all or nothing."""
    sent = Origin(**origin)
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        member = rater_for(edit.access, sent.paper_of)
        if sent.paper_of is not None:
            require_own_answer(edit.project, member, Comparison.Topic.FACTORS)
        failure_modes = _find_all(answers, lambda ids: _worded_rows(edit.project.pk, ids))
        for failure_mode in failure_modes.values():
            failure_mode.project = edit.project
        model = edit.project.worded_model
        if withdraw:
            answers = {pk: dict.fromkeys(model.rules.factor_keys) for pk in answers}
        chains = ChainAnswers(edit, member, failure_modes, answers)
        round_ = _round_for_failure_modes(edit, member, round_number, answers, chains)
        chains.require_last_word(round_, sent)
        note_head_start(edit, member)
        given = by_subject(_ratings_by(member.pk, list(failure_modes)), "failure_mode_id")
        changes = []
        for pk, failure_mode in failure_modes.items():
            require_basis(edit.project, failure_mode, sent.basis.get(pk))
            fields = factor_fields(answers[pk], model, f"{pk}." if len(answers) > 1 else "")
            stays = not round_.is_open and _is_note(answers[pk])  # a note is no new judgement
            rating, last = _row_and_start(given[pk], None if stays else round_, sent)
            rating = rating or Rating(round=round_, member=member)
            rating.failure_mode = failure_mode
            if not _is_note(answers[pk]):
                fields["withdrawn"] = withdraw and round_.is_open
            if last:
                last = chains.starts.of(last) if round_.is_open else last
                fields = last.level_fields | _inherited(edit, member, last) | fields
            changes.append((rating, fields | chains.shared_fields(rating, fields, sent)))
        stored = store(edit, changes, sent)
        chains.carry(round_)
        return stored


def save_action_ratings(
    user: Actor,
    project_id: int,
    answers: Mapping[int, Answer],
    *,
    round_number: int | None = None,
    withdraw: bool = False,
    **origin: Any,
) -> list[ActionRating]:
    """Save {action id: {criterion: 0, 0.25, 0.5, 0.75 or 1}}, all or nothing."""
    sent = Origin(**origin)
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        member = rater_for(edit.access, sent.paper_of)
        to_rate = actions_to_rate(edit.project).select_related("failure_mode")
        if sent.paper_of is not None:
            require_own_answer(edit.project, member, Comparison.Topic.ACTIONS)
        actions = _find_all(answers, lambda ids: to_rate.filter(pk__in=ids).order_by())
        running = open_round_of(edit.project)
        refusal = _round_refusal(edit, running, round_number)
        if running and running.scope == Round.Scope.CHOSEN:
            refusal = refusal or _not_in_round()
        if refusal and not rates_alone(member):
            raise refusal
        note_head_start(edit, member)
        saved = ActionRating.objects.filter(member=member, action__in=list(actions))
        given = by_subject(saved, "action_id")
        criteria = [criterion.key for criterion in edit.project.action_criteria]
        changes = []
        for pk, action in actions.items():
            require_basis(edit.project, action, sent.basis.get(pk))
            answer = dict.fromkeys(criteria) if withdraw else answers[pk]
            rating, last = _row_and_start(given[pk], running, sent)
            rating = rating or ActionRating(round=running, member=member)
            rating.action = action
            place = f"{pk}." if len(answers) > 1 else ""
            scores = (last or rating).scores | checked_scores(answer, criteria, place)
            fields = _inherited(edit, member, last) if last else {}
            fields["scores"] = {key: score for key, score in scores.items() if score is not None}
            fields["withdrawn"] = withdraw and running is not None
            changes.append((rating, fields))
        stored = store(edit, changes, sent)
        share_scores(stored)
        return stored


def save_after_rating(
    user: Actor,
    project_id: int,
    action_id: int,
    answer: Answer,
    *,
    final: bool = True,
    **origin: Any,
) -> AfterRating:
    """Rate a failure mode again after its action. The last rater's `final` answer reveals it.

    A page saves each tap as not final, which leaves time for a note or a second thought.
    """
    sent = Origin(**origin)
    with editing(user, project_id, Right.CONTRIBUTE, rescore=final, when_closed=True) as edit:
        member = rater_for(edit.access, sent.paper_of)
        action = find(actions_of(edit.project), action_id)
        rating = action.ratings_after.filter(member=member).first()
        if action.rerating == Action.Rerating.OPEN:
            require_basis(edit.project, action, sent.basis.get(action_id))
        fields = factor_fields(answer, edit.project.worded_model, "")
        if action.rerating != Action.Rerating.OPEN:
            is_own = rating and not sent.from_paper and member.held_seat_at(rating.saved_at)
            own = rating if is_own else None
            if own and all(getattr(own, name) == value for name, value in fields.items()):
                return own  # a repeat of the answer that brought on the reveal
            raise Conflict(_("This action is not open for rating again."), code="not_rating")
        last = rating.last_revealed() if rating else None
        if rating and sent.from_paper and rating.only_repeats(last):
            fields = dict.fromkeys(rating.LEVEL_FIELDS) | {"note": ""} | fields
        else:
            require_open_to_paper(rating, sent)
            if rating and last and rating.is_blank and not sent.from_paper:
                fields = last.level_fields | fields
        rating = rating or AfterRating(action=action, member=member)
        store(edit, [(rating, fields)], sent)
        if final:
            rated_after_action.send(AfterRating, edit=edit, rating=rating, action=action)
        return rating


def _row_and_start(
    ratings: Sequence[V], round_: Round | None, origin: Origin
) -> tuple[V | None, V | None]:
    """Of a member's ratings of one subject: the one to change, and the one to start it from."""
    earlier = list(ratings)
    is_current = earlier and (round_ is None or earlier[-1].round_id == round_.pk)
    current = earlier.pop() if is_current else None
    require_open_to_paper(current, origin)
    if round_ is None or not earlier:
        return current, None
    if not round_.is_open:
        return current, None if current else earlier[-1]
    is_taken_back = current is None or (current.is_blank and not current.withdrawn)
    return current, earlier[-1] if is_taken_back and not origin.from_paper else None


def _inherited(edit: Edit, member: Member, last: Rating | ActionRating) -> dict[str, Any]:
    """What starts from an earlier holder's anonymous answer is theirs, or it could be read back."""
    is_anothers = edit.project.anonymous and not member.held_seat_at(last.saved_at)
    return {"saved_at": last.saved_at} if is_anothers else {}


@compiled
def _worded_rows(project_id: int, ids: list[int]) -> QuerySet[FailureMode]:
    rows = FailureMode.objects.filter(project=project_id, id__in=ids).order_by()
    return rows.only("ref", "project", "failure", *WORDING_FIELDS)


@compiled
def _ratings_by(member_id: int, failure_mode_ids: list[int]) -> QuerySet[Rating]:
    ratings = Rating.objects.filter(member=member_id, failure_mode__id__in=failure_mode_ids)
    return ratings.order_by("round__number")


def _find_all(ids: Collection[int], fetch: Callable[[list[int]], Iterable[M]]) -> dict[int, M]:
    """The rows in the order of `ids`."""
    if not ids:
        raise Invalid(_("There is no answer to save."))
    if len(ids) > limits.FAILURE_MODES:
        message = _("At most %(limit)d ratings can be saved at once.")
        raise TooLarge(message % {"limit": limits.FAILURE_MODES})
    found = {row.pk: row for row in fetch(list(filter(is_id, ids)))}
    for pk in ids:
        if pk not in found:
            raise NotFound(_("This has been removed, or is not in this project."), place=str(pk))
    return {pk: found[pk] for pk in ids}


def _round_for_failure_modes(
    edit: Edit,
    member: Member,
    round_number: int | None,
    answers: Mapping[int, Answer],
    chains: ChainAnswers,
) -> Round:
    running = open_round_of(edit.project)
    refusal = _round_refusal(edit, running, round_number)
    if running and not refusal and _asks_for(running, answers):
        return running
    if not rates_alone(member):
        raise refusal or _not_in_round()
    return standing_round(
        edit, {pk for pk in answers if not _is_note(answers[pk])} | chains.reached()
    )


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
