"""The facilitator's screen, and the steps that move the whole room on."""

import zlib

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from apps.core.web import HtmxRequest, absolute_url, form_page, whole_number
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import Project, Round
from apps.projects.qr import is_loopback, qr_code
from apps.rating import selectors, services
from apps.rating.views.answers import phase_of


@require_safe
def room(request: HtmxRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    project = access.project
    seen = {"phase": phase_of(project), "stamp": _stamp(project)}
    if request.htmx and request.GET.get("phase") != seen["phase"]:
        return HttpResponseClientRefresh()
    if request.htmx and request.GET.get("stamp") == seen["stamp"]:
        return HttpResponse(status=204)
    context = access.context | seen | {"progress": selectors.get_progress(request.user, project_id)}
    if request.htmx:
        return render(request, "rating/_progress.html", context)
    address = absolute_url(reverse("accounts:login"), request)
    context |= {
        "section": "rate",
        "qr_code": qr_code(address),
        "address_to_type": absolute_url("/", request).rstrip("/"),
        "only_local": is_loopback(address),
    }
    return render(request, "rating/room.html", context)


@form_page
@project_form
def reveal(request: HttpRequest, project_id: int) -> HttpResponse:
    """Asks first if someone has not finished, since their unsent answers would be refused."""
    access = access_to(request.user, project_id, Right.FACILITATE)
    progress = selectors.get_progress(request.user, project_id)
    if request.method != "POST" and progress.round is None:
        return redirect("rating:room", project_id)
    must_ask = progress.round and progress.unfinished and "anyway" not in request.POST
    if request.method != "POST" or must_ask:
        context = access.context | {"section": "rate", "progress": progress}
        return render(request, "rating/reveal.html", context)
    round_ = services.reveal(request.user, project_id, whole_number(request.POST.get("round")))
    of_actions = round_.scope == Round.Scope.ACTIONS
    return redirect("results:ranking" if of_actions else "discussion:reveal", project_id)


def _stamp(project: Project) -> str:
    """Changes whenever the progress may have, and costs no counting."""
    seats = list(project.members.values_list("pk", "user", "user__last_login", "user__is_active"))
    return str(zlib.crc32(repr((project.updated_at, seats)).encode()))
