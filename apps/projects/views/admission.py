"""The room screen's buttons for its code and for those who wait."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.errors import NotFound
from apps.core.web import refusals_as_messages
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.projects.selectors.team import team
from apps.projects.services import joining, room_codes


@require_POST
@project_form
def room_code(request: HttpRequest, project_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        if "withdraw" in request.POST:
            room_codes.withdraw_room_code(request.user, project_id)
        else:
            room_codes.open_room_code(request.user, project_id)
    return redirect("rating:room", project_id)


@require_POST
@project_form
def answer(request: HttpRequest, project_id: int, request_id: int) -> HttpResponse:
    access_to(request.user, project_id, Right.FACILITATE)
    try:
        with refusals_as_messages(request):
            if "turn_away" in request.POST:
                joining.turn_away(request.user, project_id, request_id)
            else:
                _admit(request, project_id, request_id)
    except NotFound:
        messages.info(request, _("That request was taken back, or its code has ended."))
    return redirect("rating:room", project_id)


def _admit(request: HttpRequest, project_id: int, request_id: int) -> None:
    basis = team(request.user, project_id).basis
    joining.admit(request.user, project_id, request_id, namesake="namesake" in request.POST)
    if basis == "competence" and team(request.user, project_id).basis == "equal":
        message = _("Everyone counts the same until all have answered the competence questions.")
        messages.warning(request, message)
