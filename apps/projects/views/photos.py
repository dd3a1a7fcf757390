from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.http import require_POST, require_safe

from apps.core import limits
from apps.core.replies import error_body
from apps.core.web import picture
from apps.projects.models import Photo
from apps.projects.selectors import worksheet
from apps.projects.services import photos
from apps.projects.services.worksheet import CellConflict


@require_safe
def photo(
    request: HttpRequest, project_id: int, sha256: str, *, thumbnail: bool = False
) -> HttpResponse:
    content = worksheet.image(request.user, project_id, sha256, thumbnail=thumbnail)
    return picture(request, content, sha256)


@require_POST
def add(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    upload = request.FILES.get("photo")
    data = upload.read(limits.PHOTO_BYTES + 1) if upload else b""
    added = photos.add_photo(request.user, project_id, failure_mode_id, data)
    return JsonResponse(describe_photo(project_id, added))


@require_POST
def caption(request: HttpRequest, project_id: int, photo_id: int) -> HttpResponse:
    text, expected = request.POST.get("caption", ""), request.POST.get("expected")
    try:
        saved = photos.set_caption(request.user, project_id, photo_id, text, expected=expected)
    except CellConflict as conflict:
        body = error_body(conflict.code, conflict.message) | {"theirs": conflict.theirs}
        return JsonResponse(body, status=conflict.status)
    return JsonResponse(describe_photo(project_id, saved))


@require_POST
def remove(request: HttpRequest, project_id: int, photo_id: int) -> HttpResponse:
    photos.remove_photo(request.user, project_id, photo_id)
    return JsonResponse({})


def describe_photo(project_id: int, photo: Photo) -> dict[str, Any]:
    return {
        "id": photo.pk,
        "caption": photo.caption,
        "url": reverse("projects:photo", args=[project_id, photo.image_id]),
        "thumbnail": reverse("projects:thumbnail", args=[project_id, photo.image_id]),
    }
