from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils import translation
from django.utils.deprecation import MiddlewareMixin
from django.utils.translation import gettext as _

from apps.core.replies import error_body, wants_json


class UserLanguageMiddleware(MiddlewareMixin):
    """A person's own choice of language wins over the browser's, on every device."""

    def process_request(self, request: HttpRequest) -> None:
        if language := getattr(request.user, "language", ""):
            translation.activate(language)
            request.LANGUAGE_CODE = language


class SecondFactorRequiredMiddleware(MiddlewareMixin):
    """An account that must have a second factor can do nothing else until it has one."""

    SET_UP = "accounts:set_up_second_factor"
    STILL_OPEN = {SET_UP, "accounts:logout", "accounts:language", "operations:health"}

    def process_view(self, request: HttpRequest, *_view: Any) -> HttpResponse | None:
        if not getattr(request.user, "owes_second_factor", False):
            return None
        if request.resolver_match and request.resolver_match.view_name in self.STILL_OPEN:
            return None
        # 401, as when signed out: a page's script then keeps its unsent ratings.
        if wants_json(request):
            message = _("Your administrator requires a second factor. Reload to set it up.")
            return JsonResponse(error_body("second_factor_required", message), status=401)
        if getattr(request, "htmx", False):
            return HttpResponse(status=401, headers={"HX-Refresh": "true"})
        if request.method != "GET":
            return redirect(self.SET_UP)
        return redirect_to_login(request.get_full_path(), self.SET_UP)
