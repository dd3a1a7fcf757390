"""The pages that everyone in the team may open."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.core.collector import collector_paused
from apps.core.errors import NotFound
from apps.core.web import paged, whole_number
from apps.projects.access import Access, access_to
from apps.projects.models import Element, Project
from apps.structure import gaps as finding
from apps.structure import selectors
from apps.structure.gaps import Gap, Lack
from apps.structure.kinds import CHAIN
from apps.structure.pages import commands, lines, plan, words
from apps.structure.pages.net import net_of
from apps.structure.pages.returning import offered_undo

NETS_ON_A_PAGE = 20
FUNCTIONS_ON_A_PAGE = 25
# What is added under the thing that lacks it. Every other gap is mended where it stands.
_MENDED_BY_ADDING = {
    (Lack.NOT_IN_PLAN, "function"): "control_line",
    (Lack.NO_FAILURE, "function"): "failure",
    (Lack.NO_CAUSE, "failure"): CHAIN,
    (Lack.NO_FUNCTION, "element"): "function",
}


@require_safe
@collector_paused()
def outline(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    project, tree = access.project, selectors.tree(request.user, project_id)
    context: dict[str, Any] = {
        "has_rows": bool(tree.unplaced),
        "adding": words.adding(project),
        "menus": commands.menus(access),
    }
    if tree.wholes:
        opened, at = request.GET.get("open", "").split("."), request.GET.get("at", "")
        context["lines"] = lines.drawn(project, tree, opened=opened, at=at, own=_own_rows(access))
        context["at"] = at
    if _may_edit(access):
        context["deleted"] = selectors.deleted(request.user, project_id)
    return _page(request, access, "outline", context)


@require_safe
@collector_paused()
def net(request: HttpRequest, project_id: int, kind: str, node_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    project, tree = access.project, selectors.tree(request.user, project_id)
    if kind == "failure":
        failures = [failure for failure in tree.failures() if failure.id == node_id]
        steps = [failure.function.element for failure in failures]
    else:
        steps = [e for e in tree.elements() if e.id == node_id and e.level == Element.Level.FOCUS]
        failures = [each for step in steps for f in step.functions for each in f.failures]
    if not steps or kind not in ("failure", "element"):
        raise NotFound
    page, results = paged(request, failures, NETS_ON_A_PAGE), lines.results_of(project)
    nets = [net_of(failure, project.worded_model, results) for failure in page]
    context = {"step": steps[0], "nets": nets, "page": page, "kind": kind, "node_id": node_id}
    return _page(request, access, "net", context)


@require_safe
@collector_paused()
def gaps(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    found = finding.find(request.user, project_id)
    by_lack = {lack: [gap for gap in found if gap.lack is lack] for lack in Lack}
    chosen = next((lack for lack in Lack if lack == request.GET.get("lack")), None)
    page, own = paged(request, (chosen and by_lack[chosen]) or found), _own_rows(access)
    context = {
        "counts": [(lack, len(some)) for lack, some in by_lack.items() if some],
        "chosen": chosen,
        "page": page,
        "rows": [
            {"gap": gap, "label": gap.lack.label, **_mending(access, gap, own)} for gap in page
        ],
    }
    return _page(request, access, "gaps", context)


@require_safe
@collector_paused()
def control_plan(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    if access.project.kind != Project.Kind.PROCESS:
        raise NotFound(_("Only a process FMEA has a control plan."))
    entries = plan.entries(selectors.tree(request.user, project_id))
    wanted = whole_number(request.GET.get("function"))
    place = next((n for n, entry in enumerate(entries) if entry.function.id == wanted), 0)
    number = request.GET.get("page") or place // FUNCTIONS_ON_A_PAGE + 1
    page = Paginator(entries, FUNCTIONS_ON_A_PAGE).get_page(number)
    return _page(request, access, "control_plan", {"page": page})


def _page(request: HttpRequest, access: Access, name: str, context: dict[str, Any]) -> HttpResponse:
    shared = {"may_edit": _may_edit(access), "undo": offered_undo(request)}
    return render(request, f"structure/{name}.html", access.context | shared | context)


def _may_edit(access: Access) -> bool:
    return access.can_facilitate and not access.project.is_closed


def _own_rows(access: Access) -> set[int]:
    """Those that a member may change. A facilitator needs no list."""
    if access.can_facilitate or not access.can_contribute:
        return set()
    rows = access.project.failure_modes.filter(proposed_by=access.member)
    return set(rows.values_list("pk", flat=True))


def _mending(access: Access, gap: Gap, own: set[int]) -> dict[str, str]:
    """The form that mends it, or for someone who may not, the place where it shows."""
    project, added = access.project, _MENDED_BY_ADDING.get((gap.lack, gap.kind))
    is_theirs = gap.kind == CHAIN and gap.id in own and gap.lack != Lack.UNPLACED
    may = access.can_facilitate or is_theirs or (added == CHAIN and access.can_contribute)
    if project.is_closed or not may:
        if gap.kind == "control_line":
            return {
                "button": _("Show"),
                "url": reverse("structure:control_plan", args=[project.pk]),
            }
        address = reverse("structure:outline", args=[project.pk])
        return {"button": _("Show"), "url": f"{address}?at={gap.kind}-{gap.id}"}
    if added:
        address = reverse("structure:add", args=[project.pk, added])
        return {
            "button": words.adding(project)[added],
            "url": f"{address}?parent={gap.id}&back=gaps",
        }
    route, button = ("move", _("Place it…")) if gap.lack == Lack.UNPLACED else ("edit", _("Edit"))
    address = reverse(f"structure:{route}", args=[project.pk, gap.kind, gap.id])
    return {"button": button, "url": f"{address}?back=gaps"}
