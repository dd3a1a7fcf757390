"""What the rating pages' scripts talk to."""

from datetime import UTC, datetime, timedelta
from typing import Any

from django.db.models import OuterRef, Subquery
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core import limits
from apps.core.errors import Conflict, Invalid
from apps.core.lookups import is_id
from apps.core.web import json_body
from apps.projects.access import Access, access_to, visible_projects
from apps.projects.checks import check_text
from apps.projects.models import Member, Project, Round
from apps.rating import services
from apps.rating.models import Kind
from apps.rating.rounds import open_round_of
from apps.rating.services.storing import Tap

LAST_MILLISECOND = 10**14
EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
AFTER_THE_REVEAL = ("not_rating", "stale_round", "closed")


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
    kind = body.get("kind")
    if kind not in Kind.values:
        raise Invalid(_("Say what is to be rated."), place="kind")
    round_number = _number(body, "round")
    origin: dict[str, Any] = {
        "paper_of": paper_of,
        "basis": _basis(body, pk),
        "tap": _tap(body),
        "given_at": _moment(body, "givenAt"),
    }
    try:
        if kind == Kind.AFTER:
            final = body.get("final") is True
            services.save_after_rating(user, project_id, pk, values, final=final, **origin)
        else:
            store = services.save_action_ratings if kind == Kind.ACTIONS else services.save_ratings
            withdraw = body.get("withdraw") is True
            store(
                user,
                project_id,
                {pk: values},
                round_number=round_number,
                withdraw=withdraw,
                **origin,
            )
    except Conflict as refusal:
        if refusal.code not in AFTER_THE_REVEAL:
            raise
        is_kept = services.keep_late_answer(
            user, project_id, kind, pk, values, round_number=round_number, **origin
        )
        if is_kept is None:
            raise
        if is_kept:
            message = _(
                "This answer arrived after the reveal, so it does not count. It is kept for you, "
                "and the facilitator is told that it came late."
            )
            raise Conflict(message, code=refusal.code) from refusal
    return JsonResponse({"saved": True})


@require_safe
def status(request: HttpRequest, project_id: int) -> JsonResponse:
    """Polled by every phone, so it is one query. It also renews a stale CSRF token."""
    user, here = request.user, OuterRef("pk")
    seat = Member.objects.filter(project=here, user=user.pk).order_by().values("pk")
    round_ = Round.objects.filter(project=here, is_open=True).order_by().values("number")
    projects = visible_projects(user).filter(pk=project_id).order_by()
    for project in projects.annotate(seat=Subquery(seat), open_round=Subquery(round_[:1])):
        now = _standing(project, user.pk, project.seat, _phase(project, project.open_round))
        break
    else:
        now = standing(access_to(user, project_id))  # which words the refusal
    return JsonResponse(now | {"csrfToken": get_token(request)})


def standing(access: Access) -> dict[str, Any]:
    seat = access.member.pk if access.member else None
    return _standing(access.project, access.user.pk, seat, phase_of(access.project))


def _standing(project: Project, user: int | None, seat: int | None, phase: str) -> dict[str, Any]:
    """`heard` is for a `Tap` and for live pages; `now` for pages of release 1.0 still open."""
    return {
        "phase": phase,
        "user": user,
        "seat": seat,
        "sheet": project.sheet_version,
        "discussed": project.discussed_id,
        "heard": (project.last_moment or EPOCH).isoformat(),
        "now": _milliseconds_now(project),
    }


def _milliseconds_now(project: Project) -> int:
    """After every answer so far, even if the clock has been set back."""
    now = timezone.now()
    return int(max(now, project.last_moment or now).timestamp() * 1000) + 1


def phase_of(project: Project) -> str:
    round_ = open_round_of(project)
    return _phase(project, round_.number if round_ else None)


def _phase(project: Project, open_round: int | None) -> str:
    return f"round-{open_round}" if open_round and project.has_open_round else project.stage


def _basis(body: dict[str, Any], pk: int) -> dict[int, str]:
    if body.get("basis") is None:
        return {}
    check_text(body["basis"], limits.KEY_LENGTH, place="basis")
    return {pk: body["basis"]}


def _tap(body: dict[str, Any]) -> Tap | None:
    if body.get("device") is None:
        return None
    check_text(body["device"], limits.KEY_LENGTH, place="device")
    number = _number(body, "tap")
    if not is_id(number) or number is None:
        raise Invalid(_("This must be a whole number."), place="tap")
    try:
        heard = datetime.fromisoformat(body.get("heard") or "")
    except (TypeError, ValueError):
        heard = None
    if heard is None or heard.utcoffset() != timedelta():
        raise Invalid(_("This must be a date."), place="heard")
    return Tap(body["device"], number, heard)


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
