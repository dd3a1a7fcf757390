from typing import Any

from django.http import HttpResponse
from django.urls import reverse
from rest_framework import serializers

from apps.accounts.models import User
from apps.actions import services as actions
from apps.actions.models import ActionDocument
from apps.actions.pdfs import as_download
from apps.actions.selectors import get_action, get_document
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.routes.actions import ACTION
from apps.api.routes.failure_modes import FAILURE_MODE
from apps.api.serializers import Id, Query, Strict, Upload
from apps.core import limits
from apps.core.web import absolute_url
from apps.projects.access import find
from apps.projects.models import Photo
from apps.projects.selectors import worksheet
from apps.projects.services import photos

AS_FILE = {"photo": "file"}


class PhotoSerializer(Strict):
    id = Id(read_only=True)
    caption = serializers.CharField(allow_blank=True, max_length=limits.NAME_LENGTH)
    sha256 = serializers.CharField(source="image_id", read_only=True)
    url = serializers.SerializerMethodField()

    def get_url(self, photo: Photo) -> str:
        path = reverse("api:image", args=[self.context["project_id"], photo.image_id])
        return absolute_url(path, self.context["request"])


class NewPhotoSerializer(Upload):
    caption = serializers.CharField(allow_blank=True, max_length=limits.NAME_LENGTH, default="")


class DocumentSerializer(Strict):
    id = Id(read_only=True)
    name = serializers.CharField(read_only=True)
    sha256 = serializers.CharField(source="pdf_id", read_only=True)


class ImageQuery(Query):
    thumbnail = serializers.BooleanField(default=False)


@operation(query=ListQuery, reply=PhotoSerializer)
def list_failure_mode_photos(
    user: User, project_id: int, failure_mode_id: int, query: dict[str, Any]
) -> Page:
    """List a failure mode's photos."""
    return select(worksheet.photos(user, project_id, failure_mode_id), query)


@operation(body=NewPhotoSerializer, reply=PhotoSerializer, status=201)
def add_failure_mode_photo(
    user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]
) -> Photo:
    """Add a photo to a failure mode.

    It is resized and turned upright, and its location data are removed.
    """
    with from_body(renamed=AS_FILE):
        return photos.add_photo(user, project_id, failure_mode_id, _picture(body), body["caption"])


@operation(reply=PhotoSerializer)
def get_failure_mode_photo(
    user: User, project_id: int, failure_mode_id: int, photo_id: int
) -> Photo:
    """Read the caption and address of a failure mode's photo."""
    return find(worksheet.photos(user, project_id, failure_mode_id), photo_id)


@operation(body=PhotoSerializer)
def caption_failure_mode_photo(
    user: User, project_id: int, failure_mode_id: int, photo_id: int, body: dict[str, Any]
) -> None:
    """Change the caption of a failure mode's photo."""
    photo = find(worksheet.photos(user, project_id, failure_mode_id), photo_id)
    photos.set_caption(user, project_id, photo.pk, body["caption"])


@operation()
def remove_failure_mode_photo(
    user: User, project_id: int, failure_mode_id: int, photo_id: int
) -> None:
    """Remove a failure mode's photo."""
    photo = find(worksheet.photos(user, project_id, failure_mode_id), photo_id)
    photos.remove_photo(user, project_id, photo.pk)


@operation(query=ListQuery, reply=PhotoSerializer)
def list_action_photos(user: User, project_id: int, action_id: int, query: dict[str, Any]) -> Page:
    """List the photos that show an action was carried out."""
    return select(get_action(user, project_id, action_id).photos.all(), query)


@operation(body=NewPhotoSerializer, reply=PhotoSerializer, status=201)
def add_action_photo(user: User, project_id: int, action_id: int, body: dict[str, Any]) -> Photo:
    """Add a photo to an action, as evidence."""
    with from_body(renamed=AS_FILE):
        return actions.add_evidence(
            user, project_id, action_id, _picture(body), caption=body["caption"]
        )


@operation(reply=PhotoSerializer)
def get_action_photo(user: User, project_id: int, action_id: int, photo_id: int) -> Photo:
    """Read the caption and address of an action's photo."""
    return find(get_action(user, project_id, action_id).photos.all(), photo_id)


@operation()
def remove_action_photo(user: User, project_id: int, action_id: int, photo_id: int) -> None:
    """Remove an action's photo."""
    actions.remove_evidence(user, project_id, action_id, photo_id)


@operation(query=ListQuery, reply=DocumentSerializer)
def list_action_documents(
    user: User, project_id: int, action_id: int, query: dict[str, Any]
) -> Page:
    """List the PDFs that show an action was carried out."""
    return select(get_action(user, project_id, action_id).documents.all(), query)


@operation(body=Upload, reply=DocumentSerializer, status=201)
def add_action_document(
    user: User, project_id: int, action_id: int, body: dict[str, Any]
) -> ActionDocument:
    """Add a PDF to an action, as evidence. It is checked by its content."""
    data = body["file"].read(limits.PDF_BYTES + 1)
    with from_body(renamed={"document": "file"}):
        return actions.add_document(user, project_id, action_id, data, name=body["file"].name)


@operation(files=("application/pdf",))
def get_action_document(
    user: User, project_id: int, action_id: int, document_id: int
) -> HttpResponse:
    """Download an action's PDF."""
    return as_download(get_document(user, project_id, action_id, document_id))


@operation()
def remove_action_document(user: User, project_id: int, action_id: int, document_id: int) -> None:
    """Remove an action's PDF."""
    actions.remove_document(user, project_id, action_id, document_id)


@operation(query=ImageQuery, files=("image/jpeg",))
def get_image(user: User, project_id: int, sha256: str, query: dict[str, Any]) -> HttpResponse:
    """Download a photo."""
    return HttpResponse(worksheet.image(user, project_id, sha256, **query), "image/jpeg")


def _picture(body: dict[str, Any]) -> bytes:
    return bytes(body["file"].read(limits.PHOTO_BYTES + 1))


urlpatterns = [
    route(
        f"{FAILURE_MODE}photos/",
        "failure_mode_photos",
        get=list_failure_mode_photos,
        post=add_failure_mode_photo,
    ),
    route(
        f"{FAILURE_MODE}photos/<int:photo_id>/",
        "failure_mode_photo",
        get=get_failure_mode_photo,
        put=caption_failure_mode_photo,
        delete=remove_failure_mode_photo,
    ),
    route(f"{ACTION}photos/", "action_photos", get=list_action_photos, post=add_action_photo),
    route(
        f"{ACTION}photos/<int:photo_id>/",
        "action_photo",
        get=get_action_photo,
        delete=remove_action_photo,
    ),
    route(
        f"{ACTION}documents/",
        "action_documents",
        get=list_action_documents,
        post=add_action_document,
    ),
    route(
        f"{ACTION}documents/<int:document_id>/",
        "action_document",
        get=get_action_document,
        delete=remove_action_document,
    ),
    route(f"{PROJECT}images/<slug:sha256>/", "image", get=get_image),
]
