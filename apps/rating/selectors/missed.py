"""Answers that missed a reveal. A member reads their own, a facilitator only that there are any."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, OuterRef, Q

from apps.actions.models import Action, ActionRating, AfterRating
from apps.projects.access import Access
from apps.projects.models import FailureMode, Member, Rating, Revision
from apps.rating.models import Kind, MissedAnswer


@dataclass(frozen=True)
class Missed:
    failure_mode: FailureMode
    action: Action | None
    kind: str
    round: int | None
    reason: MissedAnswer.Reason
    member: Member | None
    """None in an anonymous project, unless it is the reader's own."""
    values: dict[str, Any] | None
    """None unless it is the reader's own."""
    is_outstanding: bool
    """The member has not answered it since, and no approval has closed the matter."""


def missed_answers(access: Access) -> list[Missed]:
    """In the worksheet's order, since the order of arrival would tell raters apart."""
    project, reader = access.project, access.member
    rows = MissedAnswer.objects.filter(member__project=project, failure_mode__deleted_at=None)
    if not access.can_facilitate:
        rows = rows.filter(member=reader)
    if not rows.exists():  # the usual case, and the room screen asks every second
        return []
    found = []
    for row in (
        rows.annotate(is_settled=_is_settled())
        .select_related("member", "failure_mode", "action")
        .order_by("failure_mode__position", "action_id", "kind", "round_number", "reason")
    ):
        is_own = row.member == reader and row.member.held_seat_at(row.saved_at)
        if is_own or access.can_facilitate:
            found.append(
                Missed(
                    row.failure_mode,
                    row.action,
                    row.kind,
                    row.round_number,
                    MissedAnswer.Reason(row.reason),
                    row.member if is_own or not project.anonymous else None,
                    row.values if is_own else None,
                    not row.is_settled,
                )
            )
    return found


def _is_settled() -> Q:
    since = Q(member=OuterRef("member"), answered_at__gt=OuterRef("missed_at"))
    of_action = Q(since, action=OuterRef("action"))
    answered = {
        Kind.FAILURE_MODES: Rating.objects.filter(since, failure_mode=OuterRef("failure_mode")),
        Kind.ACTIONS: ActionRating.objects.filter(of_action),
        Kind.AFTER: AfterRating.objects.filter(of_action),
    }
    approvals = Revision.objects.filter(
        project=OuterRef("member__project"), approved_at__gt=OuterRef("missed_at")
    )
    settled = Q(Exists(approvals))
    for kind, ratings in answered.items():
        settled |= Q(Exists(ratings), kind=kind)
    return settled
