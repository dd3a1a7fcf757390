"""From the room's code to a seat: a browser asks, a facilitator answers, that browser enters."""

from statistics import fmean

from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.services import digest
from apps.core import limits
from apps.core.errors import Conflict, Invalid, NotFound
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.checks import check_text
from apps.projects.editing import editing
from apps.projects.models import JoinRequest, Member, Project
from apps.projects.namesakes import is_named
from apps.projects.selectors import room
from apps.projects.services.invitations import seat_guest
from apps.projects.services.members import add_member, link_account

Status = JoinRequest.Status


def ask_to_join(
    token: str,
    ticket: str,
    *,
    member_id: int | None = None,
    name: str = "",
    account: User | None = None,
) -> JoinRequest:
    """For a free seat, or else under `name`. It replaces what this browser asked before.

    Whether the team has a used seat of that name is told to the facilitator, not to a stranger.
    """
    with transaction.atomic():
        _lock(room.code_for(token).project_id)
        code = room.code_for(token)  # again, now that nothing can change
        member, name = _wanted(code.project, member_id, name)
        wish = {"member": member, "name": name, "account": account}
        waiting = code.requests.filter(status=Status.WAITING)
        own = waiting.filter(ticket_hash=digest(ticket))
        if repeated := own.filter(**wish).first():
            return repeated
        number = (code.requests.aggregate(last=Max("number"))["last"] or 0) + 1
        own.delete()  # never changed in place: the facilitator admits what the screen showed
        if waiting.count() >= limits.WAITING_TO_JOIN:
            message = _(
                "%(limit)d people are waiting already. Ask again once the facilitator has "
                "admitted some."
            )
            raise Conflict(message % {"limit": limits.WAITING_TO_JOIN}, code="room_full")
        return code.requests.create(ticket_hash=digest(ticket), number=number, **wish)


def take_back(request: JoinRequest) -> None:
    with transaction.atomic():
        _lock(request.code.project_id)
        JoinRequest.objects.filter(pk=request.pk, status=Status.WAITING).delete()


def admit(user: Actor, project_id: int, request_id: int, *, namesake: bool = False) -> JoinRequest:
    """`namesake` confirms that a second person of a name in the team is meant."""
    with transaction.atomic():
        project = access_to(user, project_id, Right.FACILITATE, lock=True).project
        request = find(room.join_requests(user, project_id), request_id)
        if request.status == Status.ADMITTED:
            return request
        _require_waiting(request)
        if not namesake and room.is_namesake(request, list(project.members.all())):
            message = _("The team already has a %(name)s. Is this a second person of that name?")
            raise Conflict(message % {"name": request.name}, code="namesake")
        member = _seat_for(user, project, request)
        with editing(user, project_id, rescore=False) as edit:
            invitation = None if request.account else seat_guest(edit, member)
            edit.update(request, status=Status.ADMITTED, member=member, invitation=invitation)
            for rival in request.code.requests.filter(member=member, status=Status.WAITING):
                edit.update(rival, status=Status.TAKEN)
        return request


def turn_away(user: Actor, project_id: int, request_id: int) -> JoinRequest:
    with editing(user, project_id, rescore=False) as edit:
        request = find(room.join_requests(user, project_id), request_id)
        if request.status != Status.TURNED_AWAY:
            _require_waiting(request)
        return edit.update(request, status=Status.TURNED_AWAY)


def enter(request: JoinRequest) -> User:
    """The guest whom the asking browser is to be signed in as, within the caller's transaction."""
    _lock(request.code.project_id)
    request = find(JoinRequest.objects.all(), request.pk)
    guest = request.invitation and request.invitation.member.user
    if not guest or not request.may_enter:
        raise NotFound
    request.entered_at = request.entered_at or timezone.now()
    request.save(update_fields=["entered_at"])
    guest.set_unusable_password()  # a seat is held by one browser at a time
    guest.save(update_fields=["password"])
    return guest


def _lock(project_id: int) -> None:
    find(Project.objects.select_for_update(no_key=True), project_id)


def _wanted(project: Project, member_id: int | None, name: str) -> tuple[Member | None, str]:
    free = room.free_seats(project)
    if member_id is not None:
        matches = list(free.filter(pk=member_id))
        if not matches:
            message = _("That name is no longer free. If it is yours, tell the facilitator.")
            raise Conflict(message, code="name_taken")
    else:
        check_text(name, limits.NAME_LENGTH, place="name")
        if not (name := " ".join(name.split())):
            raise Invalid(_("Pick your name, or type it."), place="name")
        matches = [member for member in free if is_named(name, member.name, member.label)]
    if len(matches) > 1:
        raise Invalid(_("Several people have this name. Pick yours from the list."), place="name")
    return (matches[0], matches[0].label[: limits.NAME_LENGTH]) if matches else (None, name)


def _require_waiting(request: JoinRequest) -> None:
    if not request.is_waiting:
        message = _("The request of %(name)s has been answered already: %(answer)s.")
        answer = request.get_status_display()
        raise Conflict(message % {"name": request.name, "answer": answer}, code="answered")


def _seat_for(user: Actor, project: Project, request: JoinRequest) -> Member:
    username = request.account.username if request.account else ""
    if request.member is None:
        weight = _average_weight(project)
        return add_member(user, project.pk, name=request.name, username=username, weight=weight)
    if not room.free_seats(project).filter(pk=request.member.pk).exists():
        message = _(
            "Someone has used the name %(name)s since this request. Turn it away, and give "
            "them a personal link if it is the same person."
        )
        raise Conflict(message % {"name": request.name}, code="name_taken")
    if username:
        return link_account(user, project.pk, request.member.pk, username)
    return request.member


def _average_weight(project: Project) -> float | None:
    """Direct weights count only if everyone has one, and one tap must not switch them off."""
    weights = list(project.members.filter(rates=True).values_list("weight", flat=True))
    given = [weight for weight in weights if weight is not None]
    return fmean(given) if given and len(given) == len(weights) else None
