"""Who may see a project, and in what role. Every selector and service starts here."""

from dataclasses import dataclass
from datetime import datetime
from enum import IntEnum
from typing import TypeVar

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.models import AnonymousUser
from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.functional import SimpleLazyObject
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core.compiled import compiled
from apps.core.errors import Blind, Forbidden, NotFound
from apps.core.vocabulary import follow_project
from apps.projects.models import Invitation, Member, Project

M = TypeVar("M", bound=Model)

Actor = AbstractBaseUser | AnonymousUser
"""Whatever `request.user` holds."""


class Right(IntEnum):
    VIEW = 1
    CONTRIBUTE = 2
    FACILITATE = 3


_RIGHT_OF_ROLE: dict[str, Right] = {
    Member.Role.VIEWER: Right.VIEW,
    Member.Role.MEMBER: Right.CONTRIBUTE,
    Member.Role.FACILITATOR: Right.FACILITATE,
}


@dataclass(frozen=True)
class Access:
    user: User
    project: Project
    member: Member | None  # None only for a specialist in the admin panel
    right: Right

    @property
    def can_facilitate(self) -> bool:
        return self.right >= Right.FACILITATE

    @property
    def can_contribute(self) -> bool:
        return self.right >= Right.CONTRIBUTE

    @property
    def can_rate(self) -> bool:
        return self.member is not None and self.member.rates

    @property
    def context(self) -> dict[str, object]:
        """What project_base.html needs."""
        project = self.project
        model = SimpleLazyObject(lambda: project.worded_model)
        return {"access": self, "project": project, "risk_model": model}

    def require(self, right: Right) -> None:
        if self.right < right:
            raise Forbidden

    def require_revealed(self) -> None:
        if self.project.is_blind:
            raise Blind


def visible_projects(user: Actor) -> QuerySet[Project]:
    if not isinstance(user, User):
        return Project.objects.none()
    if user.is_overseeing:
        return Project.objects.all()
    if user.is_guest:
        links = Invitation.objects.live().filter(member__user=user)
        return Project.objects.filter(pk__in=links.values("member__project"))
    return Project.objects.filter(members__user=user)


def seats_of(user: Actor) -> QuerySet[Member]:
    """The user's places in the teams of `visible_projects`."""
    if not isinstance(user, User):
        return Member.objects.none()
    return seats_held(user.pk, user.is_guest, timezone.now())


def seats_held(user_id: int, is_guest: bool, now: datetime) -> QuerySet[Member]:
    """`seats_of`, for a compiled query."""
    seats = Member.objects.filter(user=user_id)
    return seats.filter(invitations__in=Invitation.objects.live(now)) if is_guest else seats


def revealed_projects(user: Actor) -> QuerySet[Project]:
    """Those of the user's projects that are not blind to them."""
    projects = visible_projects(user).exclude(stage=Project.Stage.RATING)
    if isinstance(user, User) and not user.is_overseeing:
        return projects.exclude(pk__in=_hiding_head_start(user).values("pk"))
    return projects


def _hiding_head_start(user: User) -> QuerySet[Project]:
    """One person rated alone and a second rater has joined, so a blind round is to come."""
    raters = Member.objects.filter(project=OuterRef("pk"), rates=True)
    author = Q(pk=OuterRef("head_start_member_id"))
    return Project.objects.filter(
        Exists(raters.filter(author).exclude(user=user)),
        Exists(raters.exclude(author)),
        stage=Project.Stage.SETUP,
    )


def reachable_members() -> QuerySet[Member]:
    """Those who can open their project today: by an active account, or by a live link."""
    has_way_in = Q(user__is_guest=False) | Q(pk__in=Invitation.objects.live().values("member"))
    return Member.objects.filter(has_way_in, user__is_active=True)


def departed_members() -> QuerySet[Member]:
    """Those whose access was ended, or whose account is switched off. Nobody waits for them.

    Someone who never had access may still answer on paper, and an expired link can be renewed.
    """
    links = Invitation.objects.filter(member=OuterRef("pk"))
    had_access = Q(seated_at__isnull=False) | Exists(links)
    is_shut_out = Q(had_access, ~Exists(links.filter(revoked_at=None)), user=None)
    return Member.objects.filter(is_shut_out | Q(user__is_active=False))


def access_to(
    user: Actor, project_id: int, right: Right = Right.VIEW, *, lock: bool = False
) -> Access:
    """NotFound for an outsider, who must not learn that the project exists; else Forbidden."""
    if not isinstance(user, User):
        raise NotFound
    project = next(iter(_project(project_id, lock)), None)
    if project is None:
        raise NotFound
    member = next(iter(_seat(project.pk, user.pk)), None)
    if member:
        member.project = project
    if user.is_overseeing:
        access = Access(user, project, member, Right.FACILITATE)
    elif member and user.is_guest:
        if not _live_link(member.pk, timezone.now()):
            raise NotFound(_("Your link has expired. Ask the facilitator for a new one."))
        access = Access(user, project, member, min(_RIGHT_OF_ROLE[member.role], Right.CONTRIBUTE))
    elif member:
        access = Access(user, project, member, _RIGHT_OF_ROLE[member.role])
    else:
        raise NotFound
    follow_project(project.kind)
    access.require(right)
    if project.head_start_member_id and project.stage == Project.Stage.SETUP:
        hiding = _hiding_head_start(user).filter(pk=project.pk)
        project.hides_head_start = not user.is_overseeing and hiding.exists()
    return access


@compiled
def _project(pk: int, lock: bool) -> QuerySet[Project]:
    projects = Project.objects.filter(pk=pk).order_by()
    return projects.select_for_update(no_key=True) if lock else projects


@compiled
def _seat(project_id: int, user_id: int) -> QuerySet[Member]:
    return Member.objects.filter(project=project_id, user=user_id).order_by()


@compiled
def _live_link(member_id: int, now: datetime) -> QuerySet[Invitation, tuple[int]]:
    return Invitation.objects.live(now).filter(member=member_id).order_by().values_list("pk")[:1]


def find(rows: QuerySet[M], pk: int) -> M:
    """One of `rows`, which the caller has narrowed to the project."""
    for row in rows.filter(pk=pk).order_by():
        return row
    raise NotFound
