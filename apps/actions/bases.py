"""What an action's buttons rest on. One is refused if that has changed since it was drawn."""

from apps.actions.models import Action
from apps.core import history
from apps.core.clashes import basis_of


def of_progress(action: Action) -> str:
    """That someone else has started the work does not stand against finishing it."""
    status = None if action.status in Action.UNFINISHED else action.status
    return basis_of(action.text, status, action.finished_at, [each.pk for each in action.covered])


def of_rerating(action: Action) -> str:
    earlier = action.earlier_ratings_after.count()
    return basis_of(action.rerating, action.finished_at, action.revealed_at, earlier)


def of_everything(action: Action) -> str:
    return basis_of(history.snapshot(action), [each.pk for each in action.covered])
