"""Reading and recording a workplace's incidents."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.actions.models import LinkedIncident
from apps.core.searching import holding_every_word
from apps.core.web import form_page, paged, picture, refusals_on
from apps.incidents import selectors
from apps.incidents.foresight import foresight
from apps.incidents.forms import IncidentForm, PeriodForm
from apps.incidents.models import Incident
from apps.incidents.services.reporting import record_incident
from apps.workplaces.access import access_to_workplace


@require_safe
def incidents(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    show, query = request.GET.get("show", ""), request.GET.get("q", "")
    rows = selectors.incidents_of(access).filter(holding_every_word(query, ("text", "department")))
    page = paged(request, rows.filter(Q(status=show)) if show in Incident.Status.values else rows)
    context = {
        "page": page,
        "rows": selectors.shown(access, page),
        "show": show,
        "query": query,
        "statuses": Incident.Status.choices,
    }
    return render(request, "incidents/list.html", access.context | context)


@form_page
def record(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    form = IncidentForm(request.POST, request.FILES) if request.method == "POST" else IncidentForm()
    form.fields["reporter_name"].label = _("Reported by")
    if form.is_valid():
        with refusals_on(form):
            incident = record_incident(request.user, workplace_id, **form.report)
            messages.success(request, _("The incident is recorded."))
            return redirect(incident)
    context = {"form": form, "departments": access.workplace.department_names}
    return render(request, "incidents/record.html", access.context | context)


@require_safe
def photo(request: HttpRequest, workplace_id: int, incident_id: int) -> HttpResponse:
    image = selectors.photo(request.user, workplace_id, incident_id)
    return picture(request, bytes(image.content), image.sha256)


@require_safe
def foreseen(request: HttpRequest, workplace_id: int) -> HttpResponse:
    access = access_to_workplace(request.user, workplace_id)
    form, found = PeriodForm(request.GET), None
    if form.is_valid():
        with refusals_on(form):
            found = foresight(request.user, workplace_id, **form.cleaned_data)
    tiles = [(*each, found.counts[each[0]]) for each in LinkedIncident.Ranking.choices if found]
    context = {"form": form, "found": found, "tiles": tiles}
    return render(request, "incidents/foresight.html", access.context | context)
