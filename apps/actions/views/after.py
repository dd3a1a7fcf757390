from typing import Any

from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from apps.actions.models import Action
from apps.actions.models.queries import raters_awaited
from apps.actions.selectors import get_action
from apps.core.web import whole_number
from apps.projects.access import access_to
from apps.rating.selectors.sheets import Reader, after_sheet
from apps.rating.views.sheets import render_sheet


@require_safe
def after(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    action = get_action(request.user, project_id, action_id)
    paper_of = whole_number(request.GET.get("paper_of")) or None
    reader = Reader(access, paper_of)
    context: dict[str, Any] = {"action": action}
    is_open = action.rerating == Action.Rerating.OPEN
    if is_open and access.can_facilitate and not paper_of:
        context["awaited"] = [m for m in raters_awaited(action) if m != access.member]
    sheet = after_sheet(reader, action_id) if is_open and (paper_of or access.can_rate) else None
    return render_sheet(request, "actions/after.html", reader, sheet, None, context)
