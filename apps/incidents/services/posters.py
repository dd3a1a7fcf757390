from django.utils import timezone

from apps.incidents.models import Poster
from apps.incidents.selectors import live_poster, require_reviewer
from apps.projects.access import Actor
from apps.workplaces.editing import editing_workplace


def make_poster(user: Actor, workplace_id: int) -> Poster:
    """It replaces the one in use, whose link stops working."""
    with editing_workplace(user, workplace_id, manage=False) as edit:
        withdraw_poster(user, workplace_id)
        return edit.create(Poster(workplace=edit.workplace), constraints=False)


def withdraw_poster(user: Actor, workplace_id: int) -> None:
    with editing_workplace(user, workplace_id, manage=False) as edit:
        require_reviewer(edit.access)
        if poster := live_poster(edit.access):
            edit.update(poster, withdrawn_at=timezone.now(), constraints=False)
