"""Opening and revealing the blind rating that follows an action. apps.rating saves the ratings."""

from django.utils.translation import gettext as _

from apps.actions.models import Action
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
        edit.update(action, rerating=Action.Rerating.OPEN)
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


def reveal_if_complete(edit: Edit, action: Action) -> bool:
    """Call inside the edit that saved a rating after `action`. Says whether it revealed them."""
    is_complete = action.rerating == Action.Rerating.OPEN and not raters_awaited(action).exists()
    if is_complete:
        edit.update(action, rerating=Action.Rerating.REVEALED)
    request_reminders(edit)
    return is_complete
