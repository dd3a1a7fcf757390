"""Opening and revealing the blind rating that follows an action. apps.rating saves the ratings."""

from datetime import timedelta
from typing import Any

from django.db.models import Max
from django.utils.translation import gettext as _

from apps.actions.judgements import was_judged_since
from apps.actions.models import Action, AfterRating, EarlierAfterRating
from apps.actions.models.queries import (
    actions_of,
    answers_to_rerating,
    complete_after_ratings,
    raters_awaited,
)
from apps.core.errors import Conflict
from apps.projects.access import Actor, find
from apps.projects.editing import Edit, editing
from apps.projects.models import FactorRating
from apps.projects.reminding import request_reminders

_ANSWER = ("member_id", *FactorRating.LEVEL_FIELDS, "note")


def open_rerating(user: Actor, project_id: int, action_id: int) -> Action:
    """Ask the team once more, or for an action that was imported as done."""
    with editing(user, project_id, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        if not action.is_finished:
            raise Conflict(_("The team rates again once the action is done."))
        if action.rerating != Action.Rerating.OPEN:
            _keep_revealed(action)
            ask_to_rate_again(edit, action)
        request_reminders(edit)
        return action


def reveal_rerating(user: Actor, project_id: int, action_id: int) -> Action:
    """Score the ratings given so far, without waiting for the rest of the team."""
    with editing(user, project_id, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        if not action.rerating:
            raise Conflict(_("The team rates again once the action is done."))
        if action.rerating == Action.Rerating.OPEN:
            _reveal(edit, action)
        request_reminders(edit)
        return action


def ask_to_rate_again(edit: Edit, action: Action, **values: Any) -> None:
    """Each member starts from their last answer, such as a worksheet's forecast."""
    action.ratings_after.update(is_earlier=True)
    values |= {"rerating": Action.Rerating.OPEN, "revealed_at": None}
    edit.update(action, constraints=False, **values)


def set_ratings_aside(action: Action) -> None:
    """For an action about to be finished or taken back: no rating so far tells what it did."""
    _keep_revealed(action)
    action.earlier_ratings_after.update(revealed_at=None)


def hand_in(edit: Edit, rating: AfterRating, action: Action, **_signal: Any) -> None:
    """Inside the edit that saved a member's final answer. The last one reveals them all."""
    action.ratings_after.filter(pk=rating.pk).update(is_earlier=False)
    _reveal_if_complete(edit, action)
    request_reminders(edit)


def stop_waiting(edit: Edit, **_signal: Any) -> None:
    """After someone has left: reveal each action that waited for them alone."""
    for action in actions_of(edit.project).filter(rerating=Action.Rerating.OPEN):
        _reveal_if_complete(edit, action)
    request_reminders(edit)


def _reveal_if_complete(edit: Edit, action: Action) -> None:
    if answers_to_rerating().filter(action=action).exists() and not raters_awaited(action).exists():
        _reveal(edit, action)
        edit.rescore = True


def _reveal(edit: Edit, action: Action) -> None:
    _restore_incomplete(edit, action)
    last = action.earlier_ratings_after.aggregate(at=Max("revealed_at"))["at"]
    if last and not answers_to_rerating().filter(action=action).exists():
        moment = last + timedelta.resolution  # nobody has answered, so it is no newer judgement
    else:
        moment = edit.next_moment()
        if last is None or was_judged_since(action.failure_mode_id, last):
            _drop_outdated(action)
    if not complete_after_ratings().filter(action=action).exists():
        raise Conflict(_("Nobody has rated this again yet, so there is nothing to reveal."))
    edit.update(action, rerating=Action.Rerating.REVEALED, revealed_at=moment)


def _restore_incomplete(edit: Edit, action: Action) -> None:
    """An answer that was taken back or left half given is as if its member had not answered."""
    for rating in action.ratings_after.exclude(AfterRating.COMPLETE):
        if last := rating.last_revealed():
            origin = {"from_paper": last.from_paper, "saved_at": last.saved_at, "is_earlier": True}
            edit.update(rating, constraints=False, note=last.note, **last.level_fields, **origin)


def _drop_outdated(action: Action) -> None:
    """What its member has not confirmed must not pass for today's view. Its copy stays."""
    kept = set(action.earlier_ratings_after.values_list(*_ANSWER))
    unconfirmed = action.ratings_after.filter(is_earlier=True).values_list("pk", *_ANSWER)
    action.ratings_after.filter(pk__in=[row[0] for row in unconfirmed if row[1:] in kept]).delete()


def _keep_revealed(action: Action) -> None:
    if action.rerating != Action.Rerating.REVEALED:
        return
    number = action.earlier_ratings_after.aggregate(last=Max("number", default=0))["last"] + 1
    copied = [each.attname for each in FactorRating._meta.fields]
    EarlierAfterRating.objects.bulk_create(
        EarlierAfterRating(action=action, number=number, revealed_at=action.revealed_at, **rating)
        for rating in action.ratings_after.values(*copied)
    )
