"""One action: its page, and the small forms on it."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.actions import rights, selectors, services
from apps.actions.forms import CheckForm, PlanForm, ProgressForm
from apps.actions.models import Action
from apps.core.web import form_page, posted, refusals_on
from apps.projects.access import Right, access_to
from apps.rating.selectors import revealed_after_ratings
from apps.results.plan import get_hazard


@form_page
def action(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    if request.method != "POST":
        return _page(request, project_id, action_id)
    instance = selectors.get_action(request.user, project_id, action_id)
    form = ProgressForm(request.POST, request.FILES, instance=instance)
    if form.is_valid():
        with refusals_on(form):
            if photo := form.cleaned_data["photo"]:
                data, caption = photo.read(), form.cleaned_data["caption"]
                services.add_evidence(request.user, project_id, action_id, data, caption=caption)
            # "Done" sits in this form, so that what was typed above it is saved with it.
            status = {"status": request.POST["status"]} if "status" in request.POST else {}
            services.update_action(request.user, project_id, action_id, **form.changes, **status)
            return _back(request, project_id, action_id, _("Saved."))
    return _page(request, project_id, action_id, progress_form=form)


@form_page
def edit_action(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    instance = selectors.get_action(request.user, project_id, action_id)
    form = PlanForm(access.project, posted(request), instance=instance)
    if form.is_valid():
        with refusals_on(form):
            services.update_action(request.user, project_id, action_id, **form.changes)
            return _back(request, project_id, action_id, _("Saved."))
    hazard = get_hazard(access, instance.failure_mode_id)
    context = {"form": form, "action": instance, "hazard": hazard}
    return render(request, "workspace/actions/form.html", access.context | context)


@require_POST
def drop_action(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    reason = request.POST.get("drop_reason", "")
    services.update_action(
        request.user, project_id, action_id, status=Action.Status.DROPPED, drop_reason=reason
    )
    return _back(request, project_id, action_id, _("The action was dropped."))


@require_POST
def delete_action(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    services.delete_action(request.user, project_id, action_id)
    messages.success(request, _("The action was deleted."))
    return redirect("workspace:action_plan", project_id)


@require_POST
def record_check(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    form = CheckForm(request.POST)
    if form.is_valid():
        with refusals_on(form):
            services.record_check(request.user, project_id, action_id, **form.cleaned_data)
            return _back(request, project_id, action_id, _("The check was recorded."))
    return _page(request, project_id, action_id, check_form=form)


@require_POST
def remove_evidence(
    request: HttpRequest, project_id: int, action_id: int, photo_id: int
) -> HttpResponse:
    services.remove_evidence(request.user, project_id, action_id, photo_id)
    return _back(request, project_id, action_id, _("The photo was removed."))


@require_POST
def open_rerating(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    services.open_rerating(request.user, project_id, action_id)
    return _back(request, project_id, action_id, _("The team has been asked to rate again."))


@require_POST
def reveal_rerating(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    services.reveal_rerating(request.user, project_id, action_id)
    return _back(request, project_id, action_id, _("The new ratings are revealed."))


def _back(request: HttpRequest, project_id: int, action_id: int, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("workspace:action", project_id, action_id)


def _page(request: HttpRequest, project_id: int, action_id: int, **refused: Any) -> HttpResponse:
    access = access_to(request.user, project_id)
    instance = selectors.get_action(request.user, project_id, action_id)
    hazard = get_hazard(access, instance.failure_mode_id)
    context = {
        "action": instance,
        "hazard": hazard,
        "step": next((step for step in hazard.steps if step.action == instance), None),
        "photos": instance.photos.order_by("pk"),
        "may_update": rights.may_update(access, instance),
        "may_accept": rights.may_accept_risks(access),
        "statuses": rights.statuses_for(access, instance),
        "progress_form": ProgressForm(instance=instance),
        "check_form": CheckForm(),
        "link_gap": selectors.link_gap(instance) if access.can_facilitate else None,
    }
    if instance.rerating == Action.Rerating.OPEN:
        awaited = list(selectors.raters_awaited(instance))
        context |= {
            "awaited": awaited,
            "awaits_me": access.member in awaited,
            "rated_count": selectors.complete_after_ratings().filter(action=instance).count(),
        }
    elif not access.project.is_blind:
        ballots = revealed_after_ratings(request.user, project_id, [action_id])
        context["ballots"] = ballots.get(action_id, [])
    return render(request, "workspace/actions/action.html", access.context | context | refused)
