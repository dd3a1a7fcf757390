"""Where the room's QR code leads. Nobody here is known to belong to the project."""

import secrets
from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from apps.accounts.models import User
from apps.accounts.services import SESSION_BACKEND
from apps.core import limits
from apps.core.errors import Conflict, Invalid, NotFound
from apps.core.replies import wants_json
from apps.core.text import sort_key
from apps.core.web import form_page, whole_number
from apps.projects.models import JoinRequest, RoomCode
from apps.projects.selectors import room
from apps.projects.services import joining
from apps.projects.views.join import keeping_address_secret

TICKET = "room_ticket"
TICKET_SECONDS = 24 * 60 * 60


@login_not_required
@form_page
def join_room(request: HttpRequest, token: str) -> HttpResponse:
    try:
        response = _respond(request, token)
    except NotFound as refusal:
        if wants_json(request):
            return _go(request, request.path)
        context = {"refusal": refusal}
        response = render(request, "projects/join.html", context, status=refusal.status)
    return keeping_address_secret(response)


def _respond(request: HttpRequest, token: str) -> HttpResponse:
    ticket = request.COOKIES.get(TICKET) or secrets.token_urlsafe(18)
    asked = room.request_from(token, ticket)
    if asked and asked.may_enter:
        if request.method != "POST":
            return _wait(request, asked)
        with transaction.atomic():
            login(request, joining.enter(asked), backend=SESSION_BACKEND)
        return _go_in(request, asked.code)
    code = room.code_for(token)
    if request.user.pk and code.project.members.filter(user=request.user.pk).exists():
        return _go_in(request, code)
    if asked and "take_back" in request.POST:
        joining.take_back(asked)
    elif "name" in request.POST or "member" in request.POST:
        return _ask(request, code, token, ticket)
    elif asked and asked.is_waiting:
        return _wait(request, asked)
    if request.method == "POST":
        return _go(request, request.path)
    return _with_ticket(request, _offer(request, code, {"asked": asked}), ticket)


def _ask(request: HttpRequest, code: RoomCode, token: str, ticket: str) -> HttpResponse:
    picked = request.POST.get("member")
    try:
        joining.ask_to_join(
            token,
            ticket,
            member_id=None if picked is None else whole_number(picked) or 0,
            name=request.POST.get("name", ""),
            account=_account(request),
        )
    except (Invalid, Conflict) as refusal:
        context = {"refusal": refusal, "name": request.POST.get("name", "")}
        return _offer(request, code, context, refusal.status)
    return _with_ticket(request, redirect(request.path), ticket)


def _account(request: HttpRequest) -> User | None:
    user = request.user
    has_account = isinstance(user, User) and not user.is_guest and "as_guest" not in request.GET
    return user if has_account and isinstance(user, User) else None


def _offer(
    request: HttpRequest, code: RoomCode, context: dict[str, Any], status: int = 200
) -> HttpResponse:
    account = _account(request)
    shown = {
        "project_name": code.project.name,
        "seats": sorted(room.free_seats(code.project), key=lambda seat: sort_key(seat.label)),
        "account": account,
        "name": account.name if account else "",
        "name_length": limits.NAME_LENGTH,
    }
    return render(request, "projects/join_room.html", shown | context, status=status)


def _wait(request: HttpRequest, asked: JoinRequest) -> HttpResponse:
    if wants_json(request):
        return JsonResponse({"next": None})
    return render(request, "projects/join_waiting.html", {"asked": asked})


def _go(request: HttpRequest, address: str) -> HttpResponse:
    return JsonResponse({"next": address}) if wants_json(request) else redirect(address)


def _go_in(request: HttpRequest, code: RoomCode) -> HttpResponse:
    response = _go(request, reverse("rating:rate", args=[code.project_id]))
    response.delete_cookie(TICKET, path=request.path)  # the phone's next user starts afresh
    return response


def _with_ticket(request: HttpRequest, response: HttpResponse, ticket: str) -> HttpResponse:
    response.set_cookie(
        TICKET,
        ticket,
        max_age=TICKET_SECONDS,
        path=request.path,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response
