"""What the rating pages' scripts talk to."""

from datetime import UTC, datetime
from typing import Any

from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core.errors import Conflict, Invalid
from apps.core.web import json_body
from apps.projects.access import Access, access_to
from apps.projects.models import Project
from apps.rating import services
from apps.rating.rounds import open_round_of
from apps.rating.selectors.sheets import Kind

LAST_MILLISECOND = 10**14


@require_POST
def save(request: HttpRequest, project_id: int) -> JsonResponse:
    body = json_body(request)
    user, paper_of = request.user, _number(body, "paperOf")
    # On a shared phone, answers that waited in the outbox may meet somebody else's sign-in.
    if body.get("user", user.pk) != user.pk:
        access_to(user, project_id)
        raise Conflict(_("Somebody else is signed in on this device."), code="other_user")
    pk, values = _number(body, "id"), body.get("values")
    if pk is None or not isinstance(values, dict):
        raise Invalid(_("An answer needs an id and its values."))
    round_number = _number(body, "round")
    origin: dict[str, Any] = {"paper_of": paper_of, "given_at": _moment(body, "givenAt")}
    match body.get("kind"):
        case Kind.FAILURE_MODES:
            services.save_ratings(
                user, project_id, {pk: values}, round_number=round_number, **origin
            )
        case Kind.ACTIONS:
            services.save_action_ratings(
                user, project_id, {pk: values}, round_number=round_number, **origin
            )
        case Kind.AFTER:
            final = body.get("final") is True
            services.save_after_rating(user, project_id, pk, values, final=final, **origin)
        case _:
            raise Invalid(_("Say what is to be rated."), place="kind")
    return JsonResponse({"saved": True})


@require_safe
def status(request: HttpRequest, project_id: int) -> JsonResponse:
    """Polled by every phone: has the session moved on? It also renews a stale CSRF token."""
    access = access_to(request.user, project_id)
    return JsonResponse(standing(access) | {"csrfToken": get_token(request)})


def standing(access: Access) -> dict[str, Any]:
    """`now` lets every device date its answers by one clock."""
    return {
        "phase": phase_of(access.project),
        "user": access.user.pk,
        "seat": access.member and access.member.pk,
        "now": _milliseconds_now(access.project),
    }


def _milliseconds_now(project: Project) -> int:
    """After every answer so far, even if the clock has been set back."""
    now = timezone.now()
    return int(max(now, project.last_moment or now).timestamp() * 1000) + 1


def phase_of(project: Project) -> str:
    round_ = open_round_of(project)
    return f"round-{round_.number}" if round_ else project.stage


def _moment(body: dict[str, Any], key: str) -> datetime | None:
    milliseconds = _number(body, key)
    if milliseconds is None:
        return None
    if not 0 <= milliseconds <= LAST_MILLISECOND:
        raise Invalid(_("This must be a time in milliseconds since 1970."), place=key)
    return datetime.fromtimestamp(milliseconds / 1000, UTC)


def _number(body: dict[str, Any], key: str) -> int | None:
    value = body.get(key)
    if value is not None and type(value) is not int:
        raise Invalid(_("This must be a whole number."), place=key)
    return value
