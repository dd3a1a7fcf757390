from django.db.models import F, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.actions import selectors
from apps.actions.models import Action
from apps.approvals.selectors import awaiting_signature
from apps.projects.access import reachable_members
from apps.projects.models import Member
from apps.rating.selectors import waiting_for

ROWS = 50


@require_safe
def my_work(request: HttpRequest) -> HttpResponse:
    """What waits for this person, in all their projects, most pressing first."""
    user = request.user
    own = selectors.owned_actions(user)
    overdue, due_soon = selectors.overdue(own), selectors.due_soon(own)
    later = own.filter(status__in=Action.UNFINISHED).exclude(
        pk__in=(overdue | due_soon).values("pk")
    )
    facilitated = Member.objects.filter(user=user.pk, role=Member.Role.FACILITATOR)
    led = selectors.visible_actions(user).filter(
        failure_mode__project__in=facilitated.values("project")
    )
    groups = [
        _group(_("Overdue"), overdue),
        _group(_("Due within a week"), due_soon),
        _group(
            _("Checks to make"),
            selectors.checks_due(own | led.exclude(owner__in=reachable_members())),
            check=True,
        ),
        _group(_("Later"), later.order_by(F("due_on").asc(nulls_last=True), "pk")),
        _group(
            _("Overdue in the projects you lead"),
            selectors.overdue(led.exclude(pk__in=own.values("pk"))),
            owners=True,
        ),
    ]
    to_rate = waiting_for(user)
    context = {
        "to_rate": to_rate[:ROWS],
        "to_rate_count": len(to_rate),
        "to_approve": awaiting_signature(user),
        "groups": [group for group in groups if group["count"]],
    }
    return render(request, "workspace/my_work.html", context)


def _group(title: str, actions: QuerySet[Action], **options: bool) -> dict[str, object]:
    rows, count = actions[:ROWS], actions.count()
    return {
        "title": title,
        "actions": rows,
        "count": count,
        "more": max(count - ROWS, 0),
        **options,
    }
