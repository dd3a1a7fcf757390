from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe
from django_htmx.http import HttpResponseClientRefresh

from apps.core.errors import Blind
from apps.core.web import form_page, paged
from apps.projects.access import Access, Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import Project
from apps.projects.services.projects import update_project
from apps.results import listing, overview, selectors, services
from apps.results.acceptances import answered_in
from apps.results.forms import ThresholdForm
from apps.results.working.trace import get_trace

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
    return _ranking_page(request, access)


@form_page
@project_form
def thresholds(request: HttpRequest, project_id: int) -> HttpResponse:
    """GET counts the failure modes on each side of trial thresholds; POST keeps them."""
    if request.method != "POST":
        document = selectors.get_result(request.user, project_id)
        form = ThresholdForm(request.GET)
        form.full_clean()
        sides = overview.threshold_sides(document, form)
        return render(request, "results/parts/trial_sides.html", {"sides": sides})

    access = access_to(request.user, project_id, Right.FACILITATE)
    form = ThresholdForm(request.POST, project=access.project)
    if not form.is_valid():
        return _ranking_page(request, access, refused=form)
    update_project(request.user, project_id, **form.cleaned_data)
    messages.success(request, _("The thresholds are saved."))
    return redirect("results:ranking", project_id)


@require_POST
@project_form
def use_scale_bounds(request: HttpRequest, project_id: int) -> HttpResponse:
    update_project(request.user, project_id, grey_bounds=Project.GreyBounds.SCALE)
    message = _(
        "Scores are now measured against the scale, so one hazard no longer moves another. "
        "Every score has changed: check that the thresholds still suit you."
    )
    messages.success(request, message)
    return redirect("results:ranking", project_id)


@require_POST
@project_form
def dismiss_notice(request: HttpRequest, project_id: int, notice_version: int) -> HttpResponse:
    services.dismiss_notice(request.user, project_id, notice_version)
    return redirect("results:ranking", project_id)


@require_safe
def failure_mode(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    try:
        trace = get_trace(request.user, project_id, failure_mode_id)
    except Blind:
        return _blind_page(request, access_to(request.user, project_id))
    return render(request, "results/failure_mode.html", {**trace.access.context, "trace": trace})


def _ranking_page(
    request: HttpRequest, access: Access, refused: ThresholdForm | None = None
) -> HttpResponse:
    project = access.project
    try:
        document = selectors.result_of(project)
    except Blind:
        return _blind_page(request, access)
    query = listing.Query.from_parameters(request.GET)
    rows = listing.select_rows(document["failure_modes"], query)
    page = paged(request, rows)
    form = refused or ThresholdForm(project=project)
    context = {
        **access.context,
        **overview.around_the_table(document, answered_in(project, document)),
        "document": document,
        "counts": document["counts"],
        "seen": _stamp(project, document["version"]),
        "query": query,
        "columns": listing.columns(query),
        "items": listing.items_of(document["failure_modes"]),
        "page": page,
        "form": form,
        "sides": overview.threshold_sides(document, form),
        "can_change": access.can_facilitate and not project.is_closed,
    }
    return render(request, "results/ranking.html", context, status=400 if refused else 200)


def _blind_page(request: HttpRequest, access: Access) -> HttpResponse:
    context = {**access.context, "seen": BLIND}
    return render(request, "results/blind.html", context, status=Blind.status)


def _stamp(project: Project, result_version: int) -> str:
    return f"{result_version}@{project.updated_at.timestamp()}"
