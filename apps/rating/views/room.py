"""The facilitator's screen, and the steps that move the whole room on."""

import zlib
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from apps.core import limits
from apps.core.compiled import compiled
from apps.core.lookups import is_id
from apps.core.qr import is_loopback, qr_code
from apps.core.web import HtmxRequest, absolute_url, form_page, whole_number
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import Member, RoomCode, Round
from apps.projects.selectors.room import arrivals, current_code
from apps.rating import selectors, services
from apps.rating.discussion.selectors import discussed_in
from apps.rating.views.answers import phase_in

LATEST_COMMENTS = 5


@require_safe
def room(request: HtmxRequest, project_id: int) -> HttpResponse:
    stamp, seen = _stamp(request.user, project_id), request.GET.get("stamp", "")
    if request.htmx and stamp and seen == stamp:
        return HttpResponse(status=204)
    access = access_to(request.user, project_id, Right.FACILITATE)
    progress = selectors.progress_of(access.project)
    phase = phase_in(access.project, progress.round)
    if request.htmx and request.GET.get("phase") != phase:
        return HttpResponseClientRefresh()
    context = access.context | _discussion(access) | {"phase": phase, "stamp": stamp}
    context["progress"] = progress
    if not request.htmx:
        context |= _door(request, project_id)
        return render(request, "rating/room.html", context)
    if seen.partition("-")[0] != stamp.partition("-")[0]:
        context |= _door(request, project_id) | {"door_changed": True}
    return render(request, "rating/_room_changes.html", context)


def _door(request: HttpRequest, project_id: int) -> dict[str, Any]:
    """The code, and those who wait to be admitted."""
    code = current_code(request.user, project_id)
    address = absolute_url(code.path if code else "/", request)
    return {
        "code": code,
        "code_hours": limits.ROOM_CODE_HOURS,
        "qr_code": code and qr_code(address),
        "address_to_type": address,
        "only_local": is_loopback(address),
        "arrivals": arrivals(request.user, project_id),
    }


def _discussion(access: Access) -> dict[str, Any]:
    discussed = discussed_in(access.project)
    if discussed is None:
        return {}
    latest = discussed.comments.select_related("author").reverse()[:LATEST_COMMENTS]
    return {"discussed": discussed, "comments": list(latest)[::-1]}


@form_page
@project_form
def reveal(request: HttpRequest, project_id: int) -> HttpResponse:
    """Asks first if someone has not finished, since their unsent answers would be refused."""
    access = access_to(request.user, project_id, Right.FACILITATE)
    progress = selectors.progress_of(access.project)
    if request.method != "POST" and progress.round is None:
        return redirect("rating:room", project_id)
    must_ask = progress.round and progress.unfinished and "anyway" not in request.POST
    if request.method != "POST" or must_ask:
        context = access.context | {"progress": progress}
        return render(request, "rating/reveal.html", context)
    round_ = services.reveal(request.user, project_id, whole_number(request.POST.get("round")))
    of_actions = round_.scope == Round.Scope.ACTIONS
    return redirect("results:ranking" if of_actions else "discussion:reveal", project_id)


def _stamp(user: Actor, project_id: int) -> str:
    """What the door shows, a dash, and the rest: each changes whenever that may have.

    It costs two queries and no counting. It is empty for anyone but a facilitator.
    """
    seats = _seats(project_id) if is_id(project_id) else []
    if (user.pk, Member.Role.FACILITATOR) not in [seat[:2] for seat in seats]:
        return ""
    door = [*_codes_and_requests(project_id, timezone.now()), *(seat[2] for seat in seats)]
    return "-".join(str(zlib.crc32(repr(part).encode())) for part in (door, seats))


@compiled
def _seats(project_id: int) -> QuerySet[Member, Any]:
    return Member.objects.filter(project=project_id).values_list(
        *("user", "role", "name", "pk", "user__last_login", "user__is_active"),
        *("project__updated_at", "project__last_moment", "project__stage"),
    )


@compiled
def _codes_and_requests(project_id: int, now: datetime) -> QuerySet[RoomCode, Any]:
    codes = RoomCode.objects.live(now).filter(project=project_id).order_by("requests")
    return codes.values_list("pk", "requests", "requests__status")
