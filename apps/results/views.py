from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from apps.core.errors import Blind
from apps.core.web import paged
from apps.library.risk_models.hybrid import WordedHybrid
from apps.projects.access import Access, access_to
from apps.projects.models import Project
from apps.results import listing, overview, selectors
from apps.results.acceptances import answered_in
from apps.results.heat_map import find_cell, heat_maps
from apps.results.hybrid.forms import ThresholdForm
from apps.results.hybrid.thresholds import threshold_context
from apps.results.methods import METHOD_NAMES
from apps.results.working.trace import get_trace
from apps.scoring.methods import BURDEN

BLIND = "blind"


@require_safe
def ranking(request: HttpRequest, project_id: int) -> HttpResponse:
    """An open page asks again and again with X-Seen, and gets 204 until there is news."""
    access = access_to(request.user, project_id)
    project = access.project
    if seen := request.headers.get("X-Seen"):
        if project.is_blind != (seen == BLIND):
            return HttpResponseClientRefresh()
        if project.is_blind or seen == _stamp(project, selectors.readable_version(project)):
            return HttpResponse(status=204)
    return ranking_page(request, access)


@require_safe
def failure_mode(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    try:
        trace = get_trace(request.user, project_id, failure_mode_id)
    except Blind:
        return _blind_page(request, access_to(request.user, project_id))
    context = {**trace.access.context, "trace": trace, "burden_name": METHOD_NAMES[BURDEN]}
    return render(request, "results/failure_mode.html", context)


def ranking_page(
    request: HttpRequest, access: Access, refused: ThresholdForm | None = None
) -> HttpResponse:
    project = access.project
    try:
        document = selectors.result_of(project)
    except Blind:
        return _blind_page(request, access)
    query = listing.Query.from_parameters(request.GET)
    model = project.worded_model
    maps = heat_maps(document, model)
    cell = find_cell(maps, request.GET.get("cell", ""))
    rows = listing.select_rows(cell.rows if cell else document["failure_modes"], query)
    page = paged(request, rows)
    context = {
        **access.context,
        **overview.around_the_table(document, model, answered_in(project, document)),
        "document": document,
        "counts": document["counts"],
        "seen": _stamp(project, document["version"]),
        "query": query,
        "columns": listing.columns(query),
        "items": listing.items_of(document["failure_modes"]),
        "page": page,
        "heat_maps": maps,
        "chosen_cell": cell,
        "any_rated": document["counts"]["unrated"] < document["counts"]["failure_modes"],
        "can_change": access.can_facilitate and not project.is_closed,
    }
    if isinstance(model, WordedHybrid):
        context |= threshold_context(project, document, refused)
    return render(request, "results/ranking.html", context, status=400 if refused else 200)


def _blind_page(request: HttpRequest, access: Access) -> HttpResponse:
    context = {**access.context, "seen": BLIND}
    return render(request, "results/blind.html", context, status=Blind.status)


def _stamp(project: Project, result_version: int) -> str:
    return f"{result_version}@{project.updated_at.timestamp()}"
