from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.errors import Blind, Conflict
from apps.core.web import form_page
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.worksheets.grouping import undoing
from apps.worksheets.grouping.plan import preview_grouping
from apps.worksheets.grouping.services import group_rows

_MOST_QUESTIONS = 300  # each posts a field, and Django takes 1,000
_GROUPS_A_PAGE = 200


@form_page
@project_form
def group(request: HttpRequest, project_id: int) -> HttpResponse:
    context = access_to(request.user, project_id, Right.FACILITATE).context
    sent = {name: str(answer) for name, answer in request.POST.items() if answer}
    answers = {n.removeprefix("severity-"): sent[n] for n in sent if n.startswith("severity-")}
    try:
        if request.method == "POST":
            fingerprint = sent.get("fingerprint", "")
            group_rows(request.user, project_id, fingerprint=fingerprint, severities=answers)
            messages.success(request, _("The rows are grouped."))
            return redirect("worksheets:group", project_id)
    except Conflict as refusal:
        if refusal.code not in ("stale", "severities_differ"):
            raise
        context["refusal"] = refusal
        answers = {} if refusal.code == "stale" else answers
    try:
        plan = preview_grouping(request.user, project_id)
    except Blind as refusal:
        return render(request, "worksheets/group.html", context | {"blind": refusal})
    listed = [(focus, each) for focus in plan.elements for each in focus.groups]
    asked = [(f, each, answers.get(each.id)) for f, each in listed if each.differs]
    context |= {
        "plan": plan,
        "questions": asked[:_MOST_QUESTIONS],
        "question_count": len(asked),
        "page": Paginator(listed, _GROUPS_A_PAGE).get_page(request.GET.get("page")),
        "grouping": undoing.undoable_grouping(request.user, project_id),
    }
    status = 409 if "refusal" in context else 200
    return render(request, "worksheets/group.html", context, status=status)


@require_POST
@project_form
def undo(request: HttpRequest, project_id: int, grouping_id: int) -> HttpResponse:
    undoing.undo_grouping(request.user, project_id, grouping_id)
    messages.success(request, _("The grouping is undone."))
    return redirect("worksheets:group", project_id)
