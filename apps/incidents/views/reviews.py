"""One report, and what is made of it."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST, require_safe

from apps.core.clashes import basis_of, require_basis
from apps.core.web import form_page, posted, refusals_as_messages, refusals_on, whole_number
from apps.incidents import selectors
from apps.incidents.forms import CorrectionForm, DismissalForm, IncidentLinkForm
from apps.incidents.models import Incident
from apps.incidents.services import reviewing
from apps.projects.access import find, visible_projects
from apps.workplaces.access import WorkplaceAccess, access_to_workplace
from apps.workplaces.locking import workplace_form

CHANGED = gettext_lazy("Someone has reviewed this report meanwhile. Check how it stands now.")


@require_safe
def incident(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    shown = selectors.get_incident(access, incident_id)
    context = {
        "can_review": selectors.can_review(access),
        "projects": selectors.projects_to_link(access),
    }
    if shown.link:
        hazard = shown.link.failure_mode
        context |= {
            "hazard": hazard,
            "project": hazard.project,
            "risk_model": hazard.project.worded_model,
            "actions": hazard.actions.all(),
        }
    return _page(request, "incident", access, shown, **context)


@form_page
@workplace_form
def link(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    access, shown = _to_review(request, workplace_id, incident_id)
    asked = whole_number(request.GET.get("project"))
    if shown.link and asked in (None, shown.link.failure_mode.project_id):
        project = find(visible_projects(request.user), shown.link.failure_mode.project_id)
    else:
        project = find(selectors.projects_to_link(access), asked or 0)
    form = IncidentLinkForm(posted(request), project, shown.incident, shown.link)
    if form.is_valid():
        with refusals_on(form):
            require_basis(request, _basis(shown.incident), CHANGED)
            reviewing.link_incident(
                request.user, workplace_id, incident_id, project_id=project.pk, **form.link
            )
            return redirect(shown.incident)
    title, button = _("Link to a hazard"), _("Save")
    return _page(request, "form", access, shown, form=form, title=title, button=button, to=project)


@form_page
@workplace_form
def dismiss(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    access, shown = _to_review(request, workplace_id, incident_id)
    form = DismissalForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            require_basis(request, _basis(shown.incident), CHANGED)
            reviewing.dismiss_incident(request.user, workplace_id, incident_id, **form.cleaned_data)
            return redirect(shown.incident)
    title = _("Dismiss the report")
    return _page(request, "form", access, shown, form=form, title=title, button=title)


@form_page
@workplace_form
def correct(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    access, shown = _to_review(request, workplace_id, incident_id)
    form = CorrectionForm(posted(request), instance=shown.incident)
    if form.is_valid():
        with refusals_on(form):
            reviewing.correct_incident(request.user, workplace_id, incident_id, **form.changes)
            return redirect(shown.incident)
    title = _("Correct where or when")
    return _page(request, "form", access, shown, form=form, title=title, button=_("Save"))


@require_POST
@workplace_form
def undo(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    _access, shown = _to_review(request, workplace_id, incident_id)
    with refusals_as_messages(request):
        require_basis(request, _basis(shown.incident), CHANGED)
        reviewing.undo_review(request.user, workplace_id, incident_id)
    return redirect(shown.incident)


@require_POST
@workplace_form
def delete(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        reviewing.delete_incident(request.user, workplace_id, incident_id)
    return redirect("incidents:list", workplace_id)


def _to_review(
    request: HttpRequest, workplace_id: int, incident_id: int
) -> tuple[WorkplaceAccess, selectors.Shown]:
    access = access_to_workplace(request.user, workplace_id)
    selectors.require_reviewer(access)
    return access, selectors.get_incident(access, incident_id)


def _basis(incident: Incident) -> str:
    link = incident.link
    findings = link and (link.pk, link.text, link.cause, link.harm)
    return basis_of(incident.status, incident.dismissal_reason, findings)


def _page(
    request: HttpRequest, name: str, access: WorkplaceAccess, shown: selectors.Shown, **more: object
) -> HttpResponse:
    context = {"shown": shown, "incident": shown.incident, "basis": _basis(shown.incident)}
    return render(request, f"incidents/{name}.html", access.context | context | more)
