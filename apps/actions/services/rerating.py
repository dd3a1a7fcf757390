"""Opening and revealing the blind rating that follows an action. apps.rating saves the ratings."""

from django.utils.translation import gettext as _

from apps.actions.models import Action, AfterRating
from apps.actions.reminding import request_reminders
from apps.actions.selectors import actions_of, complete_after_ratings, raters_awaited
from apps.core.errors import Conflict
from apps.projects.access import Actor, find
from apps.projects.editing import Edit, editing


def open_rerating(user: Actor, project_id: int, action_id: int) -> Action:
    """Ask the team once more, or for an action that was imported as done."""
    with editing(user, project_id, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        if not action.is_finished:
            raise Conflict(_("The team rates again once the action is done."))
        ask_to_rate_again(edit, action)
        request_reminders(edit)
        return action


def reveal_rerating(user: Actor, project_id: int, action_id: int) -> Action:
    """Score the ratings given so far, without waiting for the rest of the team."""
    with editing(user, project_id, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        if not action.rerating:
            raise Conflict(_("The team rates again once the action is done."))
        if not complete_after_ratings().filter(action=action).exists():
            raise Conflict(_("Nobody has rated this again yet, so there is nothing to reveal."))
        edit.update(action, rerating=Action.Rerating.REVEALED)
        request_reminders(edit)
        return action


def ask_to_rate_again(edit: Edit, action: Action) -> None:
    """Ratings that are there already, such as a worksheet's forecast, stay until replaced."""
    if action.rerating != Action.Rerating.OPEN:
        action.ratings_after.update(is_earlier=True)
        edit.update(action, rerating=Action.Rerating.OPEN)


def hand_in(edit: Edit, rating: AfterRating, action: Action) -> None:
    """Call inside the edit that saved a member's final answer. The last one reveals them all."""
    action.ratings_after.filter(pk=rating.pk).update(is_earlier=False)
    if not raters_awaited(action).exists():
        edit.update(action, rerating=Action.Rerating.REVEALED)
    request_reminders(edit)
