from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core.collector import collector_paused
from apps.core.errors import NotFound
from apps.core.snapshots import consistent_read
from apps.core.web import form_page, paged, posted, refusals_as_messages, refusals_on, whole_number
from apps.projects.access import access_to
from apps.projects.locking import project_form
from apps.projects.services.projects import require_account
from apps.reuse.forms import StartProjectForm
from apps.reuse.foundations import selectors, services
from apps.reuse.foundations.revisions import approved
from apps.reuse.foundations.wording import word


@form_page
@project_form
def start(request: HttpRequest, project_id: int, number: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    require_account(request.user)
    if not approved(project_id).filter(number=number).exists():
        raise NotFound(_("This project has no approved revision with that number."))
    form = StartProjectForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            name = form.cleaned_data["name"]
            project = services.start_from_revision(request.user, project_id, number, name)
            return redirect("projects:worksheet", project.pk)
    context = access.context | {"form": form, "number": number}
    return render(
        request, "reuse/foundation/start.html", context, status=400 if form.errors else 200
    )


@require_safe
@collector_paused()
def differences(request: HttpRequest, project_id: int) -> HttpResponse:
    with consistent_read():
        access = access_to(request.user, project_id)
        standing = selectors.require_standing(access)
        context: dict[str, Any] = {
            "standing": standing,
            "may_decide": access.can_facilitate and not access.project.is_closed,
            "removals": selectors.removals(standing.link),
        }
        if standing.newest:
            comparison = selectors.comparison_of(request.user, standing)
            found, shows_declined = comparison.differences(), "declined" in request.GET
            page = paged(request, [each for each in found if each.is_declined == shows_declined])
            declined = sum(each.is_declined for each in found)
            context |= {
                "page": page,
                "shown": [word(comparison, each) for each in page],
                "shows_declined": shows_declined,
                "declined": declined,
                "waiting": len(found) - declined,
            }
        else:
            context["candidates"] = list(selectors.candidates(request.user, standing.link))
    return render(request, "reuse/foundation/differences.html", access.context | context)


@require_POST
@project_form
def decide(request: HttpRequest, project_id: int) -> HttpResponse:
    """A button names one difference, or says "shown" for all on its page."""
    shown = request.POST.getlist("shown")
    take, decline = (
        shown if (chosen := request.POST.getlist(name)) == ["shown"] else chosen
        for name in ("take", "decline")
    )
    with refusals_as_messages(request):
        outcome = services.decide(request.user, project_id, take=take, decline=decline)
        text = _("Taken: %(taken)d. Declined: %(declined)d. Still to decide: %(waiting)d.")
        messages.success(request, text % vars(outcome))
    address, page = reverse("reuse:foundation", args=[project_id]), request.POST.get("page")
    view = "declined&" if "from_declined" in request.POST else ""
    return redirect(f"{address}?{view}page={whole_number(page) or 1}")


@require_POST
@project_form
def undo_removal(request: HttpRequest, project_id: int, removal_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        services.undo_removal(request.user, project_id, removal_id)
        messages.success(request, _("It is back, with all that went with it."))
    return redirect("reuse:foundation", project_id)


@require_POST
@project_form
def attach(request: HttpRequest, project_id: int) -> HttpResponse:
    with refusals_as_messages(request):
        services.attach(request.user, project_id, whole_number(request.POST.get("foundation")) or 0)
    return redirect("reuse:foundation", project_id)
