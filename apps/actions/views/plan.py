"""The action plan, and the two answers to a risk: an action or an acceptance."""

from collections.abc import Iterable
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.actions import selectors, services
from apps.actions.charts import risk_fall
from apps.actions.forms import AcceptanceForm, PlanForm
from apps.actions.hazards import Hazard, worst_first
from apps.actions.models.groups import name_covered
from apps.actions.plan import get_hazard, plan_of
from apps.actions.rights import may_accept_risks
from apps.core.clashes import basis_of, require_basis
from apps.core.collector import collector_paused
from apps.core.web import form_page, paged, posted, refusals_on
from apps.projects.access import Right, access_to, find
from apps.projects.locking import project_form
from apps.results.acceptances import lapsed_acceptances
from apps.results.wording import RISK_HAS_CHANGED

PAGE_SIZE = 25


@require_safe
@collector_paused()
def action_plan(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    plan = plan_of(access.project, brief=True)
    show, query = request.GET.get("show", ""), request.GET.get("q", "").strip()
    hazards = [hazard for hazard in plan.showing(show) if not query or hazard.mentions(query)]
    by_risk_today = request.GET.get("sort") == "today"
    if by_risk_today:
        hazards = worst_first(hazards)
    page = paged(request, hazards, PAGE_SIZE)
    context = {
        "plan": plan,
        "counts": plan.counts,
        "page": page,
        "shown_under": _shown_under(page),
        "show": show,
        "query": query,
        "by_risk_today": by_risk_today,
        "fall": None
        if show or query or page.has_previous()
        else risk_fall(plan, access.project.worded_model),
        "may_accept": may_accept_risks(access),
    }
    return render(request, "actions/plan.html", access.context | context)


def _shown_under(hazards: Iterable[Hazard]) -> dict[int, str]:
    """For each repeat of an action on the page, the number under which it stands in full."""
    steps = [(hazard.failure_mode, step.action) for hazard in hazards for step in hazard.steps]
    name_covered(action for _failure_mode, action in steps)
    first: dict[UUID, str] = {}
    repeats = {}
    for failure_mode, action in steps:
        if action.group in first:
            repeats[action.pk] = first[action.group]
        elif action.group:
            first[action.group] = failure_mode.ref
    return repeats


@form_page
@project_form
def add_action(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    form = PlanForm(access.project, posted(request))
    if form.is_valid():
        with refusals_on(form):
            action = services.add_action(
                request.user, project_id, failure_mode_id, **form.cleaned_data
            )
            messages.success(request, _("The action was added."))
            if "cover" in request.POST:
                return redirect("actions:cover", project_id, action.pk)
            return redirect(action)
    hazard = get_hazard(access, failure_mode_id)
    if not form.is_bound and hazard.today and (band := hazard.today["band"]):
        form.propose_due_date(access.project.worded_model.bands[band])
    return render(request, "actions/form.html", access.context | {"form": form, "hazard": hazard})


@form_page
@project_form
def accept_risk(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    hazard = get_hazard(access, failure_mode_id)
    basis = basis_of(hazard.today, hazard.is_flagged)
    form = AcceptanceForm(posted(request), initial={"accepted_by": str(access.member)})
    if form.is_valid():
        with refusals_on(form):
            require_basis(request, basis, RISK_HAS_CHANGED)
            services.accept_risk(request.user, project_id, failure_mode_id, **form.cleaned_data)
            messages.success(request, _("The acceptance was recorded."))
            return redirect("actions:action_plan", project_id)
    context = {
        "form": form,
        "basis": basis,
        "hazard": hazard,
        "acceptances": hazard.failure_mode.acceptances.order_by("-until", "-pk"),
        "lapsed": lapsed_acceptances(access.project),
        "may_accept": may_accept_risks(access),
    }
    return render(request, "actions/accept.html", access.context | context)


@require_POST
@project_form
def withdraw_acceptance(request: HttpRequest, project_id: int, acceptance_id: int) -> HttpResponse:
    acceptance = find(selectors.list_acceptances(request.user, project_id), acceptance_id)
    services.withdraw_acceptance(request.user, project_id, acceptance_id)
    messages.success(request, _("The acceptance was withdrawn."))
    return redirect("actions:accept_risk", project_id, acceptance.failure_mode_id)
