"""Small things that every app's pages need."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.contrib import messages
from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.cache import get_conditional_response
from django.utils.http import content_disposition_header
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from apps.core.errors import Conflict, Invalid

if TYPE_CHECKING:
    from django_htmx.middleware import HtmxDetails


PAGE_SIZE = 50

form_page = require_http_methods(["GET", "HEAD", "POST"])


class HtmxRequest(HttpRequest):
    htmx: "HtmxDetails"


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


def whole_number(text: Any) -> int | None:
    """From a query string or a form; None for anything that no id or page could be."""
    return int(text) if isinstance(text, str) and text.isdecimal() and len(text) < 19 else None


def paged(request: HttpRequest, rows: Any, size: int = PAGE_SIZE) -> "Page[Any]":
    """The page that `?page=` asks for, or the nearest one."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """Show a service's refusal beside the field that it names, keeping what was typed."""
    try:
        yield
    except (Invalid, Conflict) as refusal:
        if refusal.place in form.fields:
            form.add_error(refusal.place, refusal.message)
        else:
            form.add_error(None, str(refusal))


@contextmanager
def refusals_as_messages(request: HttpRequest) -> Iterator[None]:
    """For a button that has no form to show the refusal in."""
    try:
        yield
    except (Invalid, Conflict) as refusal:
        messages.error(request, refusal.message)


def json_body(request: HttpRequest) -> dict[str, Any]:
    try:
        body = json.loads(request.body)
    except (ValueError, RecursionError):
        body = None
    if not isinstance(body, dict):
        raise Invalid(_("The request must be a JSON object."))
    return body


def absolute_url(path: str, request: HttpRequest | None = None) -> str:
    """An address that works from other people's devices, not only from the caller's."""
    if settings.BASE_URL or request is None:
        return settings.BASE_URL + path
    return request.build_absolute_uri(path)


def picture(request: HttpRequest, jpeg: bytes, sha256: str) -> HttpResponse:
    """Browsers may keep it but must ask each time, so that ending someone's access holds."""
    etag = f'"{sha256}"'
    headers = {"Cache-Control": "private, no-cache", "ETag": etag}
    response = HttpResponse(jpeg, content_type="image/jpeg", headers=headers)
    return get_conditional_response(request, etag=etag, response=response) or response


def download(content: bytes, filename: str, content_type: str) -> HttpResponse:
    plain = "".join(c if c.isprintable() and c not in '\\/:*?"<>|' else " " for c in filename)
    disposition = content_disposition_header(as_attachment=True, filename=plain.strip())
    return HttpResponse(
        content, content_type=content_type, headers={"Content-Disposition": disposition}
    )
