from django.http import HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response
from django.views.decorators.http import require_safe

from apps.projects.selectors import worksheet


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
