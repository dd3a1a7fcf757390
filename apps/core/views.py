"""What answers when no view could."""

import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views import defaults

from apps.core import disk
from apps.core.errors import NotFound
from apps.core.replies import error_body, refusal_response, wants_json


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    if wants_json(request):
        return refusal_response(request, NotFound())
    return defaults.page_not_found(request, exception)


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if wants_json(request):
        message = _("The request is malformed, too large, or meant for another host.")
        return JsonResponse(error_body("bad_request", message), status=400)
    return defaults.bad_request(request, exception)


def server_error(request: HttpRequest) -> HttpResponse:
    """Reads nothing from the database, which may be what failed."""
    if disk.is_cause_of(sys.exception()):
        return disk_full(request)
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        message = _("The database is busy or out of reach. Try again in a moment.")
        return _fault(request, 503, "unavailable", message)
    return _fault(request, 500, "server_error", _("Something went wrong on the server"))


def disk_full(request: HttpRequest) -> HttpResponse:
    advice = _("Nothing can be saved until an administrator makes room. Then try again.")
    return _fault(request, 503, "disk_full", f"{_(disk.FULL)} {advice}")


def _fault(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if wants_json(request):
        return JsonResponse(error_body(code, message), status=status)
    context = {"cause": message if status == 503 else ""}
    return HttpResponse(render_to_string("500.html", context), status=status)
