from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.cache import get_conditional_response
from django.views.decorators.http import require_POST, require_safe

from apps.core import limits
from apps.projects.models import Photo
from apps.projects.selectors import worksheet
from apps.projects.services import photos


@require_safe
def photo(
    request: HttpRequest, project_id: int, sha256: str, *, thumbnail: bool = False
) -> HttpResponse:
    """Browsers may keep it but must ask each time, so that ending someone's access holds."""
    content = worksheet.image(request.user, project_id, sha256, thumbnail=thumbnail)
    etag = f'"{sha256}"'
    headers = {"Cache-Control": "private, no-cache", "ETag": etag}
    response = HttpResponse(content, content_type="image/jpeg", headers=headers)
    return get_conditional_response(request, etag=etag, response=response) or response


@require_POST
def add(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    upload = request.FILES.get("photo")
    data = upload.read(limits.PHOTO_BYTES + 1) if upload else b""
    added = photos.add_photo(request.user, project_id, failure_mode_id, data)
    return JsonResponse(describe_photo(project_id, added))


@require_POST
def caption(request: HttpRequest, project_id: int, photo_id: int) -> HttpResponse:
    saved = photos.set_caption(request.user, project_id, photo_id, request.POST.get("caption", ""))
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
