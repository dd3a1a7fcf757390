"""Photos that show an action was carried out."""

from apps.actions.models import ActionPhoto
from apps.actions.models.queries import actions_of
from apps.actions.rights import require_update
from apps.actions.selectors import get_action
from apps.core.images import prepare_image
from apps.core.models import Image
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.checks import tidy
from apps.projects.editing import editing
from apps.projects.services.photos import attach_photo


def add_evidence(
    user: Actor, project_id: int, action_id: int, data: bytes, *, caption: str = ""
) -> ActionPhoto:
    require_update(access_to(user, project_id), get_action(user, project_id, action_id))
    return attach_evidence(user, project_id, action_id, prepare_image(data), caption=caption)


def attach_evidence(
    user: Actor, project_id: int, action_id: int, image: Image, *, caption: str = ""
) -> ActionPhoto:
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        require_update(edit.access, action)
        photo = ActionPhoto(action=action, caption=tidy(caption))
        return attach_photo(edit, photo, image, action.photos.all())


def remove_evidence(user: Actor, project_id: int, action_id: int, photo_id: int) -> None:
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        require_update(edit.access, action)
        edit.delete(find(action.photos.all(), photo_id))
