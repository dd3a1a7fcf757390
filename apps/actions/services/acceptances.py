"""Deciding to live with a risk for a time."""

from datetime import date

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.judgements import was_judged_since
from apps.actions.models import Acceptance
from apps.actions.models.queries import acceptances_of
from apps.actions.rights import may_accept_risks
from apps.core.errors import Forbidden, Invalid
from apps.core.validation import validate
from apps.projects.access import Access, Actor, Right, find
from apps.projects.checks import tidy
from apps.projects.editing import editing
from apps.projects.reminding import request_reminders
from apps.results.acceptances import standing_to_accept


def accept_risk(
    user: Actor,
    project_id: int,
    failure_mode_id: int,
    *,
    reason: str,
    until: date,
    accepted_by: str = "",
) -> Acceptance:
    """`accepted_by` names who decided, if that is not the person who enters it."""
    with editing(user, project_id, Right.VIEW, when_closed=True) as edit:
        _require_authority(edit.access)
        acceptance = Acceptance(
            failure_mode=find(edit.project.failure_modes.all(), failure_mode_id),
            accepted_by=tidy(accepted_by) or str(edit.access.member or user),
            reason=tidy(reason),
            until=until,
        )
        validate(acceptance, constraints=False)
        if acceptance.until < timezone.localdate():
            raise Invalid(_("This date has already passed."), place="until")
        acceptance.given_at = edit.next_moment()
        acceptance.given_for = standing_to_accept(edit.project, acceptance.failure_mode)
        acceptance = _twin_of(acceptance) or edit.create(acceptance)
        request_reminders(edit)
        return acceptance


def withdraw_acceptance(user: Actor, project_id: int, acceptance_id: int) -> None:
    with editing(user, project_id, Right.VIEW, when_closed=True) as edit:
        _require_authority(edit.access)
        edit.delete(find(acceptances_of(edit.project), acceptance_id))
        request_reminders(edit)


def _twin_of(acceptance: Acceptance) -> Acceptance | None:
    """What the same request made before. For another standing the same words accept anew."""
    twin = acceptance.failure_mode.acceptances.filter(
        accepted_by=acceptance.accepted_by, reason=acceptance.reason, until=acceptance.until
    ).last()
    if twin and twin.given_for not in (None, acceptance.given_for):
        return None
    if twin and twin.given_at and was_judged_since(twin.failure_mode_id, twin.given_at):
        return None
    return twin


def _require_authority(access: Access) -> None:
    if not may_accept_risks(access):
        raise Forbidden(_("Only a facilitator or an approver can accept a risk."))
