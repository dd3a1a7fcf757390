"""Photos that show an action was carried out."""

from django.utils.translation import gettext as _

from apps.actions.models import ActionPhoto
from apps.actions.rights import require_update
from apps.actions.selectors import actions_of, get_action
from apps.core import limits
from apps.core.errors import Invalid
from apps.core.images import prepare_image, store_images
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.editing import editing


def add_evidence(
    user: Actor, project_id: int, action_id: int, data: bytes, *, caption: str = ""
) -> ActionPhoto:
    require_update(access_to(user, project_id), get_action(user, project_id, action_id))
    image = prepare_image(data)
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        require_update(edit.access, action)
        if repeated := action.photos.filter(image_id=image.pk).first():
            return repeated
        if action.photos.count() >= limits.PHOTOS_PER_SUBJECT:
            message = _("An action can have at most %(count)d photos.")
            raise Invalid(message % {"count": limits.PHOTOS_PER_SUBJECT}, place="photo")
        store_images(image)
        return edit.create(ActionPhoto(action=action, image=image, caption=caption.strip()))


def remove_evidence(user: Actor, project_id: int, action_id: int, photo_id: int) -> None:
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        require_update(edit.access, action)
        edit.delete(find(action.photos.all(), photo_id))
