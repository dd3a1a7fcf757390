"""Who holds a member's seat. Every change of hands goes through here."""

from django.utils import timezone

from apps.accounts.models import User
from apps.core.models import Change
from apps.library.models import Attempt
from apps.projects.editing import Edit
from apps.projects.models import Member


def hand_over(edit: Edit, member: Member, user: User | None) -> None:
    """A guest exists for one seat only, so the guest who leaves is signed out for good."""
    previous = member.user
    edit.update(member, user=user)
    member.seated_at = edit.next_moment()
    entries = Change.objects.filter(project_id=member.project_id)
    member.seated_after_entry = entries.values_list("pk", flat=True).first() or 0
    member.save(update_fields=["seated_at", "seated_after_entry"])
    edit.project.save(update_fields=["last_moment"])
    if previous and previous != user and previous.is_guest:
        _retire(previous, member)


def _retire(guest: User, member: Member) -> None:
    """Test results belong to the guest, so one who has any waits for the seat's next link."""
    if Attempt.objects.filter(user=guest).exists():
        guest.set_unusable_password()  # a new random one, which ends their sessions
        guest.save(update_fields=["password"])
        member.former_guest = guest
        member.save(update_fields=["former_guest"])
    else:
        User.objects.filter(pk=guest.pk).delete()


def revoke_links(edit: Edit, member: Member) -> None:
    for invitation in member.invitations.live():
        edit.update(invitation, revoked_at=timezone.now())
    if member.user and member.user.is_guest:
        hand_over(edit, member, None)
