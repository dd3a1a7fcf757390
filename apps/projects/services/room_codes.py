"""Opening the room's code and ending it. Those whom it let in stay."""

import secrets
from datetime import timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.services import digest
from apps.core import limits
from apps.core.errors import Conflict
from apps.projects.access import Actor
from apps.projects.editing import Edit, editing
from apps.projects.models import RoomCode
from apps.projects.selectors.room import current_code


def open_room_code(user: Actor, project_id: int) -> RoomCode:
    """A code that is in force is kept, so a second screen sends nobody away."""
    with editing(user, project_id, rescore=False) as edit:
        if edit.project.archived:
            raise Conflict(_("This project is archived, so nobody can join it."), code="archived")
        if code := current_code(user, project_id):
            return code
        end_room_code(edit)
        expires_at = timezone.now() + timedelta(hours=limits.ROOM_CODE_HOURS)
        code = RoomCode(project=edit.project, seed=secrets.token_hex(16), expires_at=expires_at)
        code.token_hash = digest(code.token)
        return edit.create(code)


def withdraw_room_code(user: Actor, project_id: int) -> None:
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        end_room_code(edit)


def end_room_code(edit: Edit) -> None:
    for code in edit.project.room_codes.live():
        edit.update(code, revoked_at=timezone.now())
