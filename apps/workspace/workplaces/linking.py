"""Choosing a project's workplace, after seeing what that does to its record."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.approvals.history.workplaces import differences_between
from apps.core.clashes import basis_of, require_basis
from apps.core.errors import Invalid
from apps.core.forms import by_label
from apps.core.repeats import once
from apps.core.web import form_page, refusals_as_messages, whole_number
from apps.projects.access import Right, access_to
from apps.projects.models import Project
from apps.workplaces import records
from apps.workplaces.access import access_to_workplace, managed_workplaces, visible_workplaces
from apps.workplaces.services.projects import link_project, workplace_from_project


@form_page
@once
def link(request: HttpRequest, project_id: int) -> HttpResponse:
    user, is_post = request.user, request.method == "POST"
    access_to(user, project_id, Right.FACILITATE)
    chosen = None
    if pk := whole_number(request.GET.get("workplace")):
        chosen = access_to_workplace(user, pk, manage=True, lock=is_post).workplace
    access = access_to(user, project_id, Right.FACILITATE, lock=is_post)  # after the workplace
    project = access.project
    coming = records.differences(project, records.record_of(chosen)) if chosen else {}
    basis = basis_of(project.belongs_to_id, coming)
    if is_post:
        with refusals_as_messages(request):
            message = _("The record or the workplace changed while this page was open. Look again.")
            require_basis(request, basis, message)
            return _follow_choice(request, project_id, chosen.pk if chosen else None)
    present = {name: getattr(project, name) for name in coming}
    context = {
        "basis": basis,
        "chosen": chosen,
        "differences": differences_between(Project, present, coming),
        "choices": by_label(managed_workplaces(user).values_list("pk", "name")),
        "can_open": visible_workplaces(user).filter(projects=project).exists(),
    }
    return render(request, "workplaces/link.html", access.context | context)


def _follow_choice(request: HttpRequest, project_id: int, chosen: int | None) -> HttpResponse:
    if "make" in request.POST:
        workplace = workplace_from_project(request.user, project_id)
        messages.success(request, _("The workplace was made from the record. Add its people next."))
        return redirect(workplace)
    if chosen is None and "leave" not in request.POST:
        raise Invalid(_("Choose a workplace."))
    link_project(request.user, project_id, None if "leave" in request.POST else chosen)
    messages.success(request, _("Saved."))
    return redirect("approvals:record", project_id)
