"""The page on which a project takes another risk model."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from apps.core.clashes import BASIS
from apps.core.web import form_page, paged, refusals_on
from apps.library.risk_models.offers import model_offers
from apps.projects.access import Right, access_to
from apps.projects.forms.risk_model import SwitchForm
from apps.projects.locking import project_form
from apps.projects.rated import has_levels_in_use
from apps.results import switching


@form_page
@project_form
def switch(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    project, offers, is_post = access.project, model_offers(), request.method == "POST"
    is_rated, factors = has_levels_in_use(project), project.worded_model.rules.factors
    ruled_out = [
        offer.key
        for offer in offers
        if is_rated and switching.model_under(project, offer).rules.factors != factors
    ]
    given = request.POST if is_post else request.GET
    form = SwitchForm(
        given if is_post or "risk_model" in given else None, project, offers, ruled_out
    )
    key = form.cleaned_data["risk_model"] if form.is_valid() else None
    if key and is_post:
        with refusals_on(form):
            changed = switching.switch_model(request.user, project_id, key, given.get(BASIS))
            done = _("The risk model is now “%(name)s”.") % {"name": changed.worded_model.title}
            messages.success(request, done)
            return redirect("projects:settings", project_id)
    context: dict[str, Any] = {
        "form": form,
        "is_rated": is_rated,
        "has_ruled_out": bool(ruled_out),
        "basis": switching.unrated_basis(),
    }
    if key and key not in ruled_out and is_rated and not (project.is_blind or project.is_closed):
        preview = switching.preview_switch(request.user, project_id, key)
        context |= {"preview": preview, "page": paged(request, preview.moves)}
    return render(request, "workspace/risk_model.html", access.context | context)
