from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.core import limits
from apps.core.errors import Conflict
from apps.core.web import form_page
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.reuse import answers, templates
from apps.site_walk.selectors import items_in_use


@require_safe
def index(request: HttpRequest, project_id: int) -> HttpResponse:
    """What a worksheet can be filled from."""
    access = access_to(request.user, project_id)
    may_add = access.can_facilitate and not access.project.is_closed
    context = {
        "walks": answers.list_walks(request.user, project_id),
        "may_add": may_add,
        "templates": templates.visible_templates(request.user) if may_add else (),
    }
    return render(request, "reuse/checklists.html", access.context | context)


@form_page
@project_form
def checklist(request: HttpRequest, project_id: int, checklist: str) -> HttpResponse:
    if request.method == "POST":
        return _answer(request, project_id, checklist)
    access = access_to(request.user, project_id)
    items = items_in_use(access)
    context = {
        "walk": answers.get_walk(request.user, project_id, checklist),
        "choices": answers.Answer.choices,
        "may_answer": access.right >= Right.CONTRIBUTE and not access.project.is_closed,
        "refused": request.GET.get("refused"),
        "items": items,
        "item": request.GET.get("item", items[0] if len(items) == 1 else ""),
        "item_length": limits.NAME_LENGTH,
    }
    return render(request, "reuse/checklist.html", access.context | context)


def _answer(request: HttpRequest, project_id: int, checklist: str) -> HttpResponse:
    sent = request.POST
    question, answer = sent.get("question", ""), sent.get("answer", "")
    query = {"item": sent["item"]} if "item" in sent else {}
    try:
        answers.answer_question(
            request.user,
            project_id,
            checklist,
            question,
            answer,
            expected=sent.get("expected"),
            **query,
        )
    except Conflict as refusal:
        if refusal.code != "stale":
            raise
        query["refused"] = question  # said beside the question, with the answer that stands
    return redirect(
        reverse(
            "reuse:checklist",
            args=[project_id, checklist],
            query=query,
            fragment=f"question-{question}",
        )
    )
