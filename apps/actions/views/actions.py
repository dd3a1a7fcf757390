"""One action: its page, and the small forms on it."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.actions import bases, rights, selectors, services
from apps.actions.forms import DropForm, PlanForm, ProgressForm
from apps.actions.models import Action
from apps.actions.models.queries import complete_after_ratings, raters_awaited
from apps.actions.plan import get_hazard
from apps.actions.views.covering import covered_by
from apps.core.clashes import require_basis
from apps.core.errors import Conflict, Invalid
from apps.core.images import prepare_image
from apps.core.models import Image
from apps.core.repeats import View
from apps.core.web import form_page, posted, refusals_as_messages, refusals_on
from apps.projects.access import Right, access_to
from apps.projects.locking import project_form
from apps.rating.selectors import revealed_after_ratings


def _with_photo(view: View) -> View:
    """Reading a photo is slow, so it comes before the lock. The view gets it, or its refusal."""

    @wraps(view)
    def prepared(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
        photo: Image | Invalid | None = None
        if request.method == "POST":
            instance = selectors.get_action(request.user, project_id, action_id)
            rights.require_update(access_to(request.user, project_id), instance)
            try:
                upload = request.FILES.get("photo")
                photo = prepare_image(upload.read()) if upload else None
            except Invalid as refusal:
                photo = refusal
        return view(request, project_id, action_id=action_id, photo=photo)

    return prepared


@form_page
@_with_photo
@project_form
def action(
    request: HttpRequest, project_id: int, action_id: int, photo: Image | Invalid | None
) -> HttpResponse:
    if request.method != "POST":
        return _page(request, project_id, action_id)
    return _report(request, project_id, action_id, photo, is_check=False)


@require_POST
@_with_photo
@project_form
def record_check(
    request: HttpRequest, project_id: int, action_id: int, photo: Image | Invalid | None
) -> HttpResponse:
    return _report(request, project_id, action_id, photo, is_check=True)


def _report(
    request: HttpRequest,
    project_id: int,
    action_id: int,
    photo: Image | Invalid | None,
    *,
    is_check: bool,
) -> HttpResponse:
    """Whichever button was pressed, everything that was entered is saved with it, or nothing."""
    instance = selectors.get_action(request.user, project_id, action_id)
    form = ProgressForm(request.POST, request.FILES, instance=instance)
    if form.is_valid():
        with refusals_on(form):
            if isinstance(photo, Invalid):
                raise photo
            changes, note = form.changes, form.cleaned_data["note"]
            if (status := request.POST.get("status", instance.status)) != instance.status:
                changes["status"] = status
            is_redated = request.POST.get("done_on") != request.POST.get("initial-done_on")
            if "status" in changes or (is_redated and not instance.is_finished):
                _require_basis(request, instance, bases.of_progress(instance))
            finding = note if is_check or note else None
            services.report_progress(
                request.user,
                project_id,
                action_id,
                changes,
                image=photo,
                caption=form.cleaned_data["caption"],
                document=form.cleaned_data["document"],
                finding=finding,
            )
            message = _("Saved.") if finding is None else _("The check was recorded.")
            return _back(request, project_id, action_id, message)
    if isinstance(photo, Image):
        form.add_error("photo", _("The photo was not saved either. Choose it again."))
    if "document" in request.FILES and "document" not in form.errors:
        form.add_error("document", _("The PDF was not saved either. Choose it again."))
    return _page(request, project_id, action_id, progress_form=form)


@form_page
@project_form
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
    return render(request, "actions/form.html", access.context | context)


@require_POST
@project_form
def drop_action(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    instance = _facilitated(request, project_id, action_id)
    form = DropForm(request.POST)
    if not form.is_valid():
        return _page(request, project_id, action_id, Invalid.status, drop_form=form)
    with refusals_on(form):
        _require_basis(request, instance, bases.of_everything(instance))
        services.update_action(
            request.user, project_id, action_id, status=Action.Status.DROPPED, **form.cleaned_data
        )
        return _back(request, project_id, action_id, _("The action was dropped."))
    return _page(request, project_id, action_id, Conflict.status, drop_form=form)


@require_POST
@project_form
def delete_action(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    instance = _facilitated(request, project_id, action_id)
    with refusals_as_messages(request):
        _require_basis(request, instance, bases.of_everything(instance))
        services.delete_action(request.user, project_id, action_id)
        messages.success(request, _("The action was deleted."))
        return redirect("actions:action_plan", project_id)
    form = DropForm(initial=request.POST.dict())
    return _page(request, project_id, action_id, Conflict.status, drop_form=form)


@require_POST
@project_form
def remove_evidence(
    request: HttpRequest, project_id: int, action_id: int, photo_id: int
) -> HttpResponse:
    services.remove_evidence(request.user, project_id, action_id, photo_id)
    return _back(request, project_id, action_id, _("The photo was removed."))


@require_POST
@project_form
def open_rerating(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    done = _("The team has been asked to rate again.")
    return _rerate(request, project_id, action_id, services.open_rerating, done)


@require_POST
@project_form
def reveal_rerating(request: HttpRequest, project_id: int, action_id: int) -> HttpResponse:
    done = _("The new ratings are revealed.")
    return _rerate(request, project_id, action_id, services.reveal_rerating, done)


def _rerate(
    request: HttpRequest, project_id: int, action_id: int, step: Callable[..., Action], done: str
) -> HttpResponse:
    instance = _facilitated(request, project_id, action_id)
    with refusals_as_messages(request):
        moved_on = _("The rating has moved on since you opened this page. This is how it stands.")
        require_basis(request, bases.of_rerating(instance), moved_on)
        step(request.user, project_id, action_id)
        return _back(request, project_id, action_id, done)
    return _page(request, project_id, action_id, Conflict.status)


def _facilitated(request: HttpRequest, project_id: int, action_id: int) -> Action:
    access_to(request.user, project_id, Right.FACILITATE)
    return selectors.get_action(request.user, project_id, action_id)


def _require_basis(request: HttpRequest, instance: Action, present: str) -> None:
    message = _(
        "Someone else changed this action while your page was open, so nothing was saved. Its "
        "status is now “%(status)s”. Look it over, then decide."
    )
    require_basis(request, present, message % {"status": instance.get_status_display()})


def _back(request: HttpRequest, project_id: int, action_id: int, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("actions:action", project_id, action_id)


def _page(
    request: HttpRequest, project_id: int, action_id: int, status: int = 200, **refused: Any
) -> HttpResponse:
    access = access_to(request.user, project_id)
    instance = selectors.get_action(request.user, project_id, action_id)
    hazard = get_hazard(access, instance.failure_mode_id)
    context = {
        "action": instance,
        "hazard": hazard,
        "step": next((step for step in hazard.steps if step.action == instance), None),
        "photos": instance.photos.order_by("pk"),
        "documents": instance.documents.all(),
        "covered": covered_by(access, instance),
        "may_cover": rights.may_cover(access, instance),
        "may_update": rights.may_update(access, instance),
        "may_accept": rights.may_accept_risks(access),
        "statuses": rights.statuses_for(access, instance),
        "progress_form": ProgressForm(instance=instance),
        "drop_form": DropForm(),
        "basis": {
            "progress": bases.of_progress(instance),
            "everything": bases.of_everything(instance),
            "rerating": bases.of_rerating(instance),
        },
        "link_gap": selectors.link_gap(instance) if access.can_facilitate else None,
    }
    if instance.rerating == Action.Rerating.OPEN:
        awaited = list(raters_awaited(instance))
        context |= {
            "awaited": awaited,
            "awaits_me": access.member in awaited,
            "rated_count": complete_after_ratings().filter(action=instance).count(),
        }
    elif not access.project.is_blind:
        ballots = revealed_after_ratings(request.user, project_id, [action_id])
        context["ballots"] = ballots.get(action_id, [])
    context |= access.context | refused
    return render(request, "actions/action.html", context, status=status)
