from typing import TypeVar

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.core.images import prepare_image, store_images
from apps.core.models import Image
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.checks import tidy
from apps.projects.editing import Edit, UserEdit, editing
from apps.projects.models import FailureModePhoto, Photo
from apps.projects.services.worksheet import CellConflict, require_editable

P = TypeVar("P", bound=Photo)


def attach_photo(edit: Edit, photo: P, image: Image, siblings: QuerySet[P]) -> P:
    """Save any kind of photo. Sending the same picture again gives back the first one."""
    if same := siblings.filter(image_id=image.sha256).first():
        return same if same.caption else edit.update(same, caption=photo.caption)
    if siblings.count() >= limits.PHOTOS_PER_SUBJECT:
        message = _("At most %(limit)d photos fit here. Remove one first.")
        raise Invalid(message % {"limit": limits.PHOTOS_PER_SUBJECT}, place="photo")
    store_images(image)
    photo.image_id = image.sha256
    return edit.create(photo)


def add_photo(
    user: Actor, project_id: int, failure_mode_id: int, data: bytes, caption: str = ""
) -> FailureModePhoto:
    access_to(user, project_id, Right.CONTRIBUTE)  # before the slow part
    image = prepare_image(data)
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        failure_mode = find(edit.project.failure_modes.all(), failure_mode_id)
        require_editable(edit.access, failure_mode)
        photo = FailureModePhoto(failure_mode=failure_mode, caption=tidy(caption))
        return attach_photo(edit, photo, image, failure_mode.photos.all())


def set_caption(
    user: Actor, project_id: int, photo_id: int, caption: str, *, expected: str | None = None
) -> FailureModePhoto:
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        photo, caption = _editable_photo(edit, photo_id), tidy(caption)
        if expected is not None and tidy(photo.caption) not in (tidy(expected), caption):
            raise CellConflict(photo, "caption", caption)
        return edit.update(photo, caption=caption)


def remove_photo(user: Actor, project_id: int, photo_id: int) -> None:
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        edit.delete(_editable_photo(edit, photo_id))


def _editable_photo(edit: UserEdit, photo_id: int) -> FailureModePhoto:
    photos = FailureModePhoto.objects.filter(failure_mode__project=edit.project)
    photo = find(photos.select_related("failure_mode"), photo_id)
    require_editable(edit.access, photo.failure_mode)
    return photo
