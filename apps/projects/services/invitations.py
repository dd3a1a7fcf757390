"""Personal links. A link holds its seat for one browser at a time.

Otherwise the facilitator, who sees every link, could open one first and watch that person rate.
"""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.accounts.services import digest
from apps.core import limits
from apps.core.errors import Conflict, NotFound
from apps.projects.access import Actor, find
from apps.projects.checks import number_between
from apps.projects.editing import Edit, editing
from apps.projects.models import Invitation, Member, Project
from apps.projects.services.competence import count_recorded_test
from apps.projects.services.seats import hand_over, revoke_links
from apps.projects.signals import rater_left

DEFAULT_DAYS = 14
MAX_DAYS = 365


@dataclass(frozen=True)
class IssuedLink:
    """The token exists only here: show it now or never."""

    invitation: Invitation
    token: str

    @property
    def path(self) -> str:
        return reverse("projects:join", args=[self.token])


def invite(user: Actor, project_id: int, member_id: int, days: int = DEFAULT_DAYS) -> IssuedLink:
    return invite_many(user, project_id, [member_id], days)[0]


def invite_many(
    user: Actor, project_id: int, member_ids: Sequence[int], days: int = DEFAULT_DAYS
) -> list[IssuedLink]:
    """A new link replaces the member's earlier one, and signs out whoever came in by that."""
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        lifetime = timedelta(days=number_between(days, 1, MAX_DAYS, place="days"))
        links = []
        for member_id in dict.fromkeys(member_ids):
            member = find(edit.project.members.all(), member_id)
            if member.has_account:
                message = _("%(name)s signs in with an account and needs no link.")
                raise Conflict(message % {"name": member})
            revoke_links(edit, member)
            token = secrets.token_urlsafe(18)
            invitation = Invitation(
                member=member, token_hash=digest(token), expires_at=timezone.now() + lifetime
            )
            links.append(IssuedLink(edit.create(invitation), token))
        return links


def revoke_invitation(user: Actor, project_id: int, invitation_id: int) -> None:
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        invitations = Invitation.objects.filter(member__project=edit.project)
        invitation = find(invitations, invitation_id)
        if invitation.is_live:
            revoke_links(edit, invitation.member)
            rater_left.send(Member, edit=edit)


def open_invitation(visitor: Actor, token: str) -> Invitation:
    """The invitation that `visitor` could accept. Changes nothing."""
    invitations = Invitation.objects.live().select_related("member__project", "member__user")
    invitation = (
        invitations.filter(token_hash=digest(token)).exclude(member__user__is_active=False).first()
    )
    if invitation is None or invitation.member.has_account:
        message = _("This link has expired or was withdrawn. Ask the facilitator for a new one.")
        raise NotFound(message)
    member = invitation.member
    if isinstance(visitor, User):
        others = Member.objects.filter(project=member.project_id).exclude(pk=member.pk)
        if seat := others.filter(user=visitor).first():
            message = _("You are already in this project as %(you)s. This link is for %(name)s.")
            raise Conflict(message % {"you": seat, "name": member}, code="other_seat")
    return invitation


def accept_invitation(visitor: Actor, token: str, *, as_guest: bool = False) -> Member:
    """Seat the visitor's account, or else a guest. The caller signs in `member.user`."""
    with transaction.atomic():
        project_id = open_invitation(visitor, token).member.project_id
        project = Project.objects.select_for_update(no_key=True).get(pk=project_id)
        invitation = open_invitation(visitor, token)  # again, now that nothing can change
        member = invitation.member
        if member.user == visitor:
            return member
        has_account = isinstance(visitor, User) and not visitor.is_guest and not as_guest
        holder = visitor if has_account and isinstance(visitor, User) else _guest_for(member)
        edit = Edit(project, holder, rescore=False)
        edit.update(invitation, used_at=timezone.now())
        if has_account:
            edit.update(invitation, revoked_at=timezone.now())
        hand_over(edit, member, holder)
        count_recorded_test(edit, member)
        edit.finish(rescore=edit.rescore)
        return member


def seat_guest(edit: Edit, member: Member) -> Invitation:
    """Seat a guest as if they had opened a new link, which replaces any earlier one."""
    revoke_links(edit, member)
    now = timezone.now()
    invitation = Invitation(
        member=member,
        token_hash=digest(secrets.token_urlsafe(18)),
        expires_at=now + timedelta(days=DEFAULT_DAYS),
        used_at=now,
    )
    edit.create(invitation)
    hand_over(edit, member, _guest_for(member))
    return invitation


def _guest_for(member: Member) -> User:
    guest = member.user or member.former_guest
    guest = guest or User(username=f"guest-{secrets.token_hex(8)}", is_guest=True)
    guest.name = member.label[: limits.NAME_LENGTH]
    guest.set_unusable_password()  # a new random one each time, which ends the earlier sessions
    guest.save()
    return guest
