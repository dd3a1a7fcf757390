"""Who may change what about an action. An owner may be any member, even a viewer."""

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.errors import Forbidden
from apps.projects.access import Access

PLAN_FIELDS = (
    "text",
    "control",
    "kind",
    "owner",
    "owner_name",
    "start_on",
    "due_on",
    "check_every_days",
    "check_every_months",
)
PROGRESS_FIELDS = ("status", "done_on", "drop_reason", "precaution", "notes", "next_check_on")

# Whoever does the work neither verifies it nor calls it off.
OWNER_STATUSES = (Action.Status.OPEN, Action.Status.IN_PROGRESS, Action.Status.DONE)


def may_update(access: Access, action: Action) -> bool:
    return access.can_facilitate or (
        access.member is not None and action.owner_id == access.member.pk
    )


def require_update(access: Access, action: Action) -> None:
    if not may_update(access, action):
        raise Forbidden(_("Only the action's owner or a facilitator can change it."))


def statuses_for(access: Access, action: Action) -> list[str]:
    """The statuses that this person may give the action, its present one included."""
    if access.can_facilitate:
        return list(Action.Status)
    return list(OWNER_STATUSES) if action.status in OWNER_STATUSES else [action.status]


def may_cover(access: Access, action: Action) -> bool:
    """Whoever may add an action, as long as the work is still to do."""
    if action.status in Action.UNFINISHED:
        return access.can_contribute
    return access.can_facilitate and action.is_finished


def may_accept_risks(access: Access) -> bool:
    return access.can_facilitate or (access.member is not None and access.member.approver)
