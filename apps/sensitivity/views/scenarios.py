from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.clashes import basis_of, require_basis
from apps.core.web import form_page, posted, refusals_as_messages, refusals_on
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.results.comparison.pages import page
from apps.scoring.risk_models.hybrid_sweeps import PUBLISHED_SCENARIOS
from apps.sensitivity import options, selectors, services
from apps.sensitivity.forms import ScenarioForm
from apps.sensitivity.models import Analysis, Scenario


@form_page
@project_form
def scenarios(
    request: HttpRequest, project_id: int, scenario_id: int | None = None
) -> HttpResponse:
    """The list, with a form that adds a scenario or changes the one named."""
    user, is_post = request.user, request.method == "POST"
    access = access_to(user, project_id, Right.FACILITATE if is_post else Right.VIEW)
    options.require_kind(access.project, Analysis.Kind.SCENARIOS)
    edited = None if scenario_id is None else selectors.get_scenario(user, project_id, scenario_id)
    initial = {"name": edited.name, **edited.factor_weights} if edited else None
    form = ScenarioForm(access.project.worded_model, posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            if edited:
                services.update_scenario(user, project_id, edited.pk, **form.cleaned_data)
            else:
                services.add_scenario(user, project_id, **form.cleaned_data)
            messages.success(request, _("The scenario is saved."))
            return redirect("sensitivity:scenarios", project_id)
    context = {
        "form": form,
        "edited": edited,
        "may_edit": access.can_facilitate and not access.project.is_closed,
        "scenarios": [(each, _basis(each)) for each in selectors.list_scenarios(user, project_id)],
        "published": PUBLISHED_SCENARIOS,
    }
    return page(
        request, access, "sensitivity/scenarios.html", context, status=400 if is_post else 200
    )


@require_POST
@project_form
def delete(request: HttpRequest, project_id: int, scenario_id: int) -> HttpResponse:
    access_to(request.user, project_id, Right.FACILITATE)
    scenario = selectors.get_scenario(request.user, project_id, scenario_id)
    with refusals_as_messages(request):
        changed = _("Someone else has changed this since you opened the page, so it was kept.")
        require_basis(request, _basis(scenario), changed)
        services.delete_scenario(request.user, project_id, scenario_id)
        messages.success(request, _("The scenario is deleted."))
    return redirect("sensitivity:scenarios", project_id)


def _basis(scenario: Scenario) -> str:
    return basis_of(scenario.name, sorted(scenario.factor_weights.items()))
