"""The room's code, the names that it offers, and who waits to be admitted."""

from dataclasses import dataclass

from django.apps import apps
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from apps.accounts.services import digest
from apps.core.errors import NotFound
from apps.projects.access import Actor, Right, access_to
from apps.projects.models import Comment, Invitation, JoinRequest, Member, Project, RoomCode
from apps.projects.namesakes import is_named
from apps.projects.rated import RATING_MODELS

# A row of one of these shows that someone has acted under its member's name.
_TRACES = (
    *RATING_MODELS,
    "projects.Comparison",
    "projects.FailureModeComparison",
    "projects.Signature",
    "rating.MissedAnswer",
)


@dataclass(frozen=True)
class Arrival:
    """A waiting request, with what the facilitator should know before answering it."""

    request: JoinRequest
    is_namesake: bool
    """It asks for a new place under a name that the team has already."""
    is_contested: bool
    """Another waiting request gives the same name."""


def free_seats(project: Project) -> QuerySet[Member]:
    """The members whose names nobody has used. The room's code hands over no other."""
    seat = OuterRef("pk")
    traces = [apps.get_model(label)._base_manager.filter(member=seat) for label in _TRACES]
    traces.append(Comment._base_manager.filter(author=seat))
    traces.append(Invitation.objects.filter(member=seat, used_at__isnull=False))
    never_held = project.members.filter(user=None, seated_at=None, former_guest=None)
    unused = never_held.filter(*(~Exists(rows) for rows in traces))
    return unused.exclude(role=Member.Role.FACILITATOR)


def code_for(token: str) -> RoomCode:
    codes = RoomCode.objects.live().select_related("project")
    if code := codes.filter(token_hash=digest(token)).first():
        return code
    raise NotFound(_("This code has expired or was withdrawn. Ask the facilitator for a new one."))


def current_code(user: Actor, project_id: int) -> RoomCode | None:
    """None also if the server's secret key has changed since, and the code cannot be shown."""
    code = access_to(user, project_id, Right.FACILITATE).project.room_codes.live().first()
    return code if code and digest(code.token) == code.token_hash else None


def request_from(token: str, ticket: str) -> JoinRequest | None:
    """The latest that the browser with this ticket made by this code, even an ended one."""
    requests = JoinRequest.objects.select_related("code__project", "invitation__member__user")
    return requests.filter(code__token_hash=digest(token), ticket_hash=digest(ticket)).last()


def join_requests(user: Actor, project_id: int) -> QuerySet[JoinRequest]:
    """Those made by the code that is in force."""
    codes = access_to(user, project_id, Right.FACILITATE).project.room_codes.live()
    return JoinRequest.objects.filter(code__in=codes).select_related("member", "account")


def arrivals(user: Actor, project_id: int) -> list[Arrival]:
    waiting = list(join_requests(user, project_id).filter(status=JoinRequest.Status.WAITING))
    team = list(Member.objects.filter(project=project_id))
    return [
        Arrival(
            each,
            is_namesake=is_namesake(each, team),
            is_contested=sum(is_named(each.name, other.name) for other in waiting) > 1,
        )
        for each in waiting
    ]


def is_namesake(request: JoinRequest, team: list[Member]) -> bool:
    return not request.member_id and any(is_named(request.name, m.name, m.label) for m in team)
