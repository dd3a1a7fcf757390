import logging
import re
import secrets
from collections.abc import Callable
from typing import Any

from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from apps.core import disk
from apps.core.call_stack import with_stack_room
from apps.core.errors import Invalid, Refusal, TooLarge
from apps.core.logs import request_id
from apps.core.replies import error_body, refusal_response, wants_json
from apps.core.uploads import require_fitting_request
from apps.core.views import disk_full

logger = logging.getLogger("fmea.requests")


class RequestIdMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    @with_stack_room  # here, since this middleware is the outermost
    def __call__(self, request: HttpRequest) -> HttpResponse:
        request.id = secrets.token_hex(8)  # type: ignore[attr-defined]
        token = request_id.set(request.id)  # type: ignore[attr-defined]
        try:
            response = self.get_response(request)
            response["X-Request-ID"] = request_id.get()
            logger.info("%s %s %s", request.method, request.get_full_path(), response.status_code)
            return response
        finally:
            request_id.reset(token)


class ProxiedETagMiddleware(MiddlewareMixin):
    """A proxy that compresses a reply adds the encoding to its ETag, or marks that as weak."""

    _ADDED = re.compile(r'W/|([-;]{1,2}(gzip|br|zstd|deflate)){1,3}(?=[",]|$)')

    def process_request(self, request: HttpRequest) -> None:
        for name in ("HTTP_IF_MATCH", "HTTP_IF_NONE_MATCH"):
            if given := request.META.get(name):
                request.META[name] = self._ADDED.sub("", given)


class RefusalMiddleware(MiddlewareMixin):
    """Turn a service's refusal into a page, or into JSON for a script."""

    def process_request(self, request: HttpRequest) -> HttpResponse | None:
        length = request.META.get("CONTENT_LENGTH") or ""
        try:
            require_fitting_request(request.path_info, int(length) if length.isdecimal() else 0)
        except TooLarge as refusal:
            return refusal_response(request, refusal)
        if disk.BODY_LOST in request.headers:
            return disk_full(request)
        if "\x00" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return refusal_response(request, Invalid(_("The address holds a NUL character.")))
        is_api_write = request.path.startswith("/api/") and request.method not in ("GET", "HEAD")
        # Clients follow the usual redirect without their body, and take the answer for "saved".
        if is_api_write and not request.path.endswith("/"):
            return refusal_response(request, Invalid(_("The address must end in a slash.")))
        return None

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return (
            refusal_response(request, error, by_view=True) if isinstance(error, Refusal) else None
        )


class SignInRequiredMiddleware(LoginRequiredMiddleware):
    """Every view needs a sign-in unless it says `login_not_required`."""

    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> Any:
        # A script would follow a redirect and take the sign-in page for "saved".
        if wants_json(request):
            message = _("You are signed out. Sign in again to go on.")
            return JsonResponse(error_body("not_authenticated", message), status=401)
        if getattr(request, "htmx", False):
            return HttpResponse(status=401, headers={"HX-Refresh": "true"})
        return super().handle_no_permission(request, view_func)

    def process_response(self, request: HttpRequest, response: HttpResponse) -> HttpResponse:
        # Phones are shared: "back" after signing out must not show someone's ratings.
        if not response.has_header("Cache-Control"):
            add_never_cache_headers(response)
        return response
