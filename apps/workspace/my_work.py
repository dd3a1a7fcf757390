from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.actions.models import Action
from apps.actions.models.groups import name_covered
from apps.actions.work import Group, actions_to_follow
from apps.approvals.selectors import awaiting_signature
from apps.rating.selectors import waiting_for

ROWS = 50


@require_safe
def my_work(request: HttpRequest) -> HttpResponse:
    """What waits for this person, in all their projects, most pressing first."""
    user = request.user
    groups = [_group(*pair) for pair in actions_to_follow(user).items()]
    to_rate = waiting_for(user)
    context = {
        "to_rate": to_rate[:ROWS],
        "to_rate_count": len(to_rate),
        "to_approve": awaiting_signature(user),
        "groups": [group for group in groups if group["count"]],
    }
    return render(request, "workspace/my_work.html", context)


def _group(group: Group, actions: QuerySet[Action]) -> dict[str, object]:
    rows, count = list(actions[:ROWS]), actions.count()
    name_covered(rows)
    return {
        "title": group.label,
        "actions": rows,
        "count": count,
        "more": max(count - ROWS, 0),
        "check": group == Group.CHECK,
        "owners": group == Group.OVERDUE_IN_TEAM,
    }
