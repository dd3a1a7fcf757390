"""The one way from a password, a password link or the provider to a signed-in session."""

import time
from dataclasses import asdict, dataclass

from django.conf import settings
from django.contrib.auth import login
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect, resolve_url
from django.utils.http import url_has_allowed_host_and_scheme

from apps.accounts.models import User
from apps.accounts.services import SESSION_BACKEND

SECONDS_FOR_THE_CODE = 10 * 60
RECENT_SECONDS = 10 * 60

_WAITING = "waiting_for_code"
_SIGNED_IN_AT = "signed_in_at"


@dataclass(frozen=True)
class _Waiting:
    user_id: int
    auth_hash: str
    destination: str
    since: float


def admit(request: HttpRequest, user: User, destination: str = "") -> HttpResponse:
    """Sign `user` in. One who has a second factor stays a stranger until they give its code."""
    if not user.has_second_factor:
        return open_session(request, user, destination)
    request.session.cycle_key()
    waiting = _Waiting(user.pk, user.get_session_auth_hash(), destination, time.time())
    request.session[_WAITING] = asdict(waiting)
    return redirect("accounts:code")


def waiting_for_code(request: HttpRequest) -> tuple[User | None, str]:
    """Whose code this browser may give, if that still holds, and where they were going."""
    if _WAITING not in request.session:
        return None, ""
    waiting = _Waiting(**request.session[_WAITING])
    user = User.objects.filter(pk=waiting.user_id, is_active=True).first()
    is_in_time = abs(time.time() - waiting.since) < SECONDS_FOR_THE_CODE
    holds = user and is_in_time and user.get_session_auth_hash() == waiting.auth_hash
    return user if holds else None, waiting.destination


def open_session(request: HttpRequest, user: User, destination: str) -> HttpResponse:
    request.session.pop(_WAITING, None)
    login(request, user, SESSION_BACKEND)
    request.session[_SIGNED_IN_AT] = time.time()
    return HttpResponseRedirect(destination or resolve_url(settings.LOGIN_REDIRECT_URL))


def signed_in_recently(request: HttpRequest) -> bool:
    return abs(time.time() - request.session.get(_SIGNED_IN_AT, 0)) < RECENT_SECONDS


def destination_of(request: HttpRequest) -> str:
    """The address in `?next=`, if it is one of ours."""
    asked = request.GET.get("next", "")
    is_ours = asked.startswith("/") and url_has_allowed_host_and_scheme(asked, allowed_hosts=None)
    return asked if is_ours else ""
