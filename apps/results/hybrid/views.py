from functools import wraps

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from apps.core.repeats import View
from apps.core.web import form_page
from apps.library.risk_models.hybrid import WordedHybrid
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.projects.models import Project
from apps.projects.services.projects import update_project
from apps.results import selectors, services
from apps.results.hybrid.forms import ThresholdForm
from apps.results.hybrid.thresholds import threshold_sides
from apps.results.views import ranking_page


def _hybrid_only(view: View) -> View:
    """A page may have been left open while the project changed its risk model."""

    @wraps(view)
    def checked(request: HttpRequest, project_id: int) -> HttpResponse:
        right = [Right.FACILITATE] if request.method == "POST" else []
        model = access_to(request.user, project_id, *right).project.worded_model
        if isinstance(model, WordedHybrid):
            return view(request, project_id)
        message = _("This project is judged by “%(model)s”, to which this setting does not apply.")
        messages.warning(request, message % {"model": model.title})
        if request.headers.get("HX-Request"):
            return HttpResponseClientRefresh()
        return redirect("results:ranking", project_id)

    return checked


@form_page
@project_form
@_hybrid_only
def thresholds(request: HttpRequest, project_id: int) -> HttpResponse:
    """GET counts the failure modes on each side of trial thresholds; POST keeps them."""
    if request.method != "POST":
        document = selectors.get_result(request.user, project_id)
        form = ThresholdForm(request.GET)
        form.full_clean()
        sides = threshold_sides(document, form)
        return render(request, "risk_models/hybrid/trial_sides.html", {"sides": sides})

    access = access_to(request.user, project_id, Right.FACILITATE)
    form = ThresholdForm(request.POST, project=access.project)
    if not form.is_valid():
        return ranking_page(request, access, refused=form)
    update_project(request.user, project_id, **form.cleaned_data)
    messages.success(request, _("The thresholds are saved."))
    return redirect("results:ranking", project_id)


@require_POST
@project_form
@_hybrid_only
def use_scale_bounds(request: HttpRequest, project_id: int) -> HttpResponse:
    update_project(request.user, project_id, grey_bounds=Project.GreyBounds.SCALE)
    message = _(
        "Scores are now measured against the scale, so one failure mode no longer moves another. "
        "Every score has changed: check that the thresholds still suit you."
    )
    messages.success(request, message)
    return redirect("results:ranking", project_id)


@require_POST
@project_form
def dismiss_notice(request: HttpRequest, project_id: int, notice_version: int) -> HttpResponse:
    services.dismiss_notice(request.user, project_id, notice_version)
    return redirect("results:ranking", project_id)
