"""What the rating pages' scripts talk to."""

from datetime import UTC, datetime, timedelta
from typing import Any

from django.db.models import QuerySet
from django.http import HttpRequest, JsonResponse
from django.middleware.csrf import get_token
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core import limits
from apps.core.compiled import compiled
from apps.core.errors import Conflict, Invalid
from apps.core.lookups import is_id
from apps.core.web import json_body
from apps.projects.access import Access, access_to, seats_held
from apps.projects.checks import check_text
from apps.projects.models import Member, Project, Rating, Round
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
    reply: dict[str, Any] = {"saved": True}
    try:
        if kind == Kind.AFTER:
            final = body.get("final") is True
            services.save_after_rating(user, project_id, pk, values, final=final, **origin)
        else:
            store = services.save_action_ratings if kind == Kind.ACTIONS else services.save_ratings
            withdraw = body.get("withdraw") is True
            (saved,) = store(
                user,
                project_id,
                {pk: values},
                round_number=round_number,
                withdraw=withdraw,
                **origin,
            )
            if body.get("checkIn") is True and isinstance(saved, Rating):
                # In place of the next poll. A new phase or team moves `sheet` too.
                project = saved.failure_mode.project
                reply |= {"sheet": project.sheet_version, "heard": _heard(project.last_moment)}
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
    return JsonResponse(reply)


@require_safe
def status(request: HttpRequest, project_id: int) -> JsonResponse:
    """Polled by every phone, so it is one query. It also renews a stale CSRF token."""
    user, is_guest = request.user, getattr(request.user, "is_guest", False)
    rows = is_id(project_id) and _seat_by_round(project_id, user.pk, is_guest, timezone.now())
    if rows:
        is_open, number, seat, stage, *marks = max(rows, key=lambda row: bool(row[0]))
        now = _standing(user.pk, seat, _phase(stage, number if is_open else None), *marks)
    else:
        now = standing(access_to(user, project_id))  # which words the refusal
    # Masking a token takes dozens of system calls, so a routine poll does without.
    if request.GET.get("token") != "no":
        now["csrfToken"] = get_token(request)
    return JsonResponse(now)


@compiled
def _seat_by_round(
    project_id: int, user_id: int, is_guest: bool, now: datetime
) -> QuerySet[Member, Any]:
    """A row for each round, which costs half as much as a subquery."""
    seats = seats_held(user_id, is_guest, now).filter(project=project_id).order_by()
    return seats.values_list(
        *("project__rounds__is_open", "project__rounds__number", "pk", "project__stage"),
        *("project__sheet_version", "project__discussed_id", "project__last_moment"),
    )


def standing(access: Access) -> dict[str, Any]:
    project, seat = access.project, access.member.pk if access.member else None
    marks = project.sheet_version, project.discussed_id, project.last_moment
    return _standing(access.user.pk, seat, phase_of(project), *marks)


def _standing(
    user: int | None,
    seat: int | None,
    phase: str,
    sheet: int,
    discussed: int | None,
    last_moment: datetime | None,
) -> dict[str, Any]:
    """`heard` is for a `Tap` and for live pages; `now` for pages of release 1.0 still open."""
    return {
        "phase": phase,
        "user": user,
        "seat": seat,
        "sheet": sheet,
        "discussed": discussed,
        "heard": _heard(last_moment),
        "now": _milliseconds_now(last_moment),
    }


def _heard(last_moment: datetime | None) -> str:
    return (last_moment or EPOCH).isoformat()


def _milliseconds_now(last_moment: datetime | None) -> int:
    """After every answer so far, even if the clock has been set back."""
    now = timezone.now()
    return int(max(now, last_moment or now).timestamp() * 1000) + 1


def phase_of(project: Project) -> str:
    return phase_in(project, open_round_of(project))


def phase_in(project: Project, open_round: Round | None) -> str:
    return _phase(project.stage, open_round.number if open_round else None)


def _phase(stage: str, open_round: int | None) -> str:
    return f"round-{open_round}" if open_round and stage == Project.Stage.RATING else stage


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
