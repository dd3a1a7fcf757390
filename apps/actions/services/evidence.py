"""Photos and PDFs that show an action was carried out."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.utils.translation import gettext as _

from apps.actions.models import Action, ActionDocument, ActionPhoto, Pdf
from apps.actions.models.groups import rows_of
from apps.actions.models.queries import actions_of
from apps.actions.pdfs import file_name, prepare_pdf, store_pdfs
from apps.actions.rights import require_update
from apps.actions.selectors import get_action
from apps.core import limits
from apps.core.errors import Invalid
from apps.core.images import prepare_image
from apps.core.models import Image
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.checks import tidy
from apps.projects.editing import Edit, editing
from apps.projects.services.photos import attach_photo


def add_evidence(
    user: Actor, project_id: int, action_id: int, data: bytes, *, caption: str = ""
) -> ActionPhoto:
    require_update(access_to(user, project_id), get_action(user, project_id, action_id))
    return attach_evidence(user, project_id, action_id, prepare_image(data), caption=caption)


def attach_evidence(
    user: Actor, project_id: int, action_id: int, image: Image, *, caption: str = ""
) -> ActionPhoto:
    with _updating(user, project_id, action_id) as (edit, action):
        photos = [
            attach_photo(
                edit, ActionPhoto(action=row, caption=tidy(caption)), image, row.photos.all()
            )
            for row in rows_of(action)
        ]
        return photos[0]


def remove_evidence(user: Actor, project_id: int, action_id: int, photo_id: int) -> None:
    with _updating(user, project_id, action_id) as (edit, action):
        image = find(action.photos.all(), photo_id).image_id
        for photo in ActionPhoto.objects.filter(action__in=rows_of(action), image=image):
            edit.delete(photo)


def add_document(
    user: Actor, project_id: int, action_id: int, data: bytes, *, name: str = ""
) -> ActionDocument:
    """Sending the same PDF again gives back the first one."""
    require_update(access_to(user, project_id), get_action(user, project_id, action_id))
    return attach_document(user, project_id, action_id, prepare_pdf(data), name=name)


def attach_document(
    user: Actor, project_id: int, action_id: int, pdf: Pdf, *, name: str = ""
) -> ActionDocument:
    with _updating(user, project_id, action_id) as (edit, action):
        if same := action.documents.filter(pdf=pdf.sha256).first():
            return same
        if action.documents.count() >= limits.PDFS_PER_ACTION:
            message = _("At most %(limit)d PDFs fit here. Remove one first.")
            raise Invalid(message % {"limit": limits.PDFS_PER_ACTION}, place="document")
        store_pdfs(pdf)
        documents = [
            edit.create(ActionDocument(action=row, pdf_id=pdf.sha256, name=file_name(name)))
            for row in rows_of(action)
        ]
        return documents[0]


def remove_document(user: Actor, project_id: int, action_id: int, document_id: int) -> None:
    with _updating(user, project_id, action_id) as (edit, action):
        pdf = find(action.documents.all(), document_id).pdf_id
        for document in ActionDocument.objects.filter(action__in=rows_of(action), pdf=pdf):
            edit.delete(document)


@contextmanager
def _updating(user: Actor, project_id: int, action_id: int) -> Iterator[tuple[Edit, Action]]:
    """The write gate, for someone who may report on this action."""
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        require_update(edit.access, action)
        yield edit, action
