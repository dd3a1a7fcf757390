from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from apps.approvals.history import TOPICS, describe, list_changes
from apps.core.web import paged
from apps.projects.access import access_to, find
from apps.projects.models import FailureMode

ROW_TOPICS = ("worksheet", "ratings", "actions")


@require_safe
def history(
    request: HttpRequest, project_id: int, failure_mode_id: int | None = None
) -> HttpResponse:
    """Of the whole project, or of one failure mode, even a deleted one."""
    access = access_to(request.user, project_id)
    rows = FailureMode.with_deleted.filter(project=access.project)
    failure_mode = None if failure_mode_id is None else find(rows, failure_mode_id)
    topic = request.GET.get("topic", "")
    changes = list_changes(request.user, project_id, failure_mode_id=failure_mode_id, topic=topic)
    page = paged(request, changes)
    context = {
        "failure_mode": failure_mode,
        "topic": topic,
        "topics": {key: TOPICS[key][0] for key in (ROW_TOPICS if failure_mode else TOPICS)},
        "page": page,
        "entries": describe(access.project, page),
    }
    return render(request, "approvals/history.html", access.context | context)
