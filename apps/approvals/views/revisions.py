"""Reading one approved revision, and comparing two."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from apps.actions.models import Action
from apps.approvals import selectors
from apps.approvals.forms import CURRENT, CompareForm
from apps.approvals.snapshots import Snapshot
from apps.core.collector import collector_paused
from apps.core.errors import NotFound
from apps.core.web import paged
from apps.exchange.storing import new_project
from apps.projects.access import access_to
from apps.projects.namesakes import labels_of
from apps.results.document import in_order_of_work
from apps.results.methods import METHOD_NAMES
from apps.results.scored_action import ScoredAction
from apps.scoring.methods import BURDEN

CHANGED_ROWS = 25


@require_safe
@collector_paused()
def revision(request: HttpRequest, project_id: int, number: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    snapshot = selectors.snapshot_of(access, number)
    rows = snapshot.result["failure_modes"]
    places = {row["ref"]: index for index, row in enumerate(rows)}
    page = paged(request, in_order_of_work(rows))
    weights = snapshot.result["member_weights"]
    context = {
        "snapshot": snapshot,
        "revision": snapshot.revision,
        "risk_model": snapshot.model,
        "burden_name": METHOD_NAMES[BURDEN],
        "frozen": new_project(snapshot.head),
        "people": [(person, weights.get(person.id)) for person in snapshot.head.people],
        "page": page,
        "rows": [_row(snapshot, places[row["ref"]]) for row in page],
    }
    return render(request, "approvals/revision.html", access.context | context)


def _row(snapshot: Snapshot, index: int) -> dict[str, Any]:
    mode, result = snapshot.failure_mode(index), snapshot.result["failure_modes"][index]
    names = labels_of(snapshot.head.people)
    actions = [
        {
            "plan": action,
            "scores": scores,
            "step": ScoredAction(Action(status=action.status), scores),
            "status": Action.Status(action.status).label,
            "owner": names.get(action.owner or "", action.owner_name),
        }
        for action, scores in zip(mode.actions, result["actions"], strict=True)
    ]
    acceptances = list(zip(mode.acceptances, result["acceptances"], strict=True))
    return {
        "mode": mode,
        "result": result,
        "burden": result["scores"][BURDEN],
        "actions": actions,
        "acceptances": acceptances,
    }


@require_safe
@collector_paused()
def compare(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    access.require_revealed()
    approved = list(selectors.revisions_of(access.project).exclude(approved_at=None))
    context: dict[str, Any] = {}
    if approved:
        sides = [str(each.number) for each in approved]
        if len(sides) == 1 or not access.project.is_closed:
            sides.append(CURRENT)
        form = CompareForm(approved, {"old": sides[-2], "new": sides[-1]} | request.GET.dict())
        if not form.is_valid():
            raise NotFound(_("This project has no approved revision with that number."))
        comparison = selectors.compare(request.user, project_id, **form.cleaned_data)
        page = paged(request, comparison.changed_rows, CHANGED_ROWS)
        rows = [comparison.failure_mode(*places) for places in page]
        context = {"form": form, "comparison": comparison, "page": page, "rows": rows}
    return render(request, "approvals/compare.html", access.context | context)
