import json

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.core import limits
from apps.core.errors import Conflict, Invalid
from apps.core.web import whole_number
from apps.projects.access import Right, access_to
from apps.projects.models import FailureMode
from apps.projects.text_fields import shown_in_project
from apps.site_walk import selectors, services

FURTHER_TEXTS = [name for name in FailureMode.DESCRIBING_FIELDS if name != "item"]


@require_safe
def card(request: HttpRequest, project_id: int) -> HttpResponse:
    """The device keeps this page, so it holds no row, no name and no passing message."""
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    context = {
        "walk": {
            "asked": selectors.rating_asked(access),
            "saveUrl": reverse("site_walk:save", args=[project_id]),
            "offerUrl": reverse("site_walk:offer", args=[project_id]),
            "workerUrl": reverse("site_walk:worker", args=[project_id]),
            "suggestionsUrl": reverse("projects:suggestions", args=[project_id]),
        },
        "labels": dict(FailureMode.labelled(["item", "name"])),
        "further": FailureMode.labelled(shown_in_project(access.project, FURTHER_TEXTS)),
        "limits": limits,
        "messages": [],
    }
    return render(request, "site_walk/card.html", access.context | context)


@require_safe
def offer(request: HttpRequest, project_id: int) -> HttpResponse:
    """What may change while the card stays open."""
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    return JsonResponse(
        {
            "seat": access.member and access.member.pk,
            "asked": selectors.rating_asked(access),
            "items": selectors.items_in_use(access),
        }
    )


@require_POST
def save(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    sent, photo = request.POST, request.FILES.get("photo")
    # On a shared phone, a card that waited may meet somebody else's sign-in.
    if "seat" in sent and whole_number(sent.get("seat")) != (access.member and access.member.pk):
        raise Conflict(_("Somebody else is signed in on this device."), code="other_user")
    round_number = whole_number(sent.get("round"))
    if sent.get("round") and round_number is None:
        raise Invalid(_("This must be a whole number."), place="round")
    card = services.Card(
        key=sent.get("key", ""),
        texts={name: sent.get(name, "") for name in ("item", "name", *FURTHER_TEXTS)},
        photo=photo.read(limits.PHOTO_BYTES + 1) if photo else None,
        levels=services.levels_from(sent.get("rating", "")),
        basis=sent.get("basis", ""),
        round_number=round_number,
        action={
            "text": sent.get("action"),
            "owner_name": sent.get("owner_name"),
            "due_on": sent.get("due_on"),
        },
    )
    saved = services.save_card(request.user, project_id, card)
    return JsonResponse(
        {"id": saved.failure_mode.pk, "isRepeat": saved.is_repeat, "note": saved.rating_problem}
    )


@require_safe
def worker(request: HttpRequest, project_id: int) -> HttpResponse:
    """A service worker reaches only pages below its own address, so it cannot be a static file."""
    access_to(request.user, project_id, Right.CONTRIBUTE)
    script = f"importScripts({json.dumps(static('site_walk/worker.js'))});"
    return HttpResponse(script, content_type="text/javascript")
