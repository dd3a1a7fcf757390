"""The pages that people rate on: one subject at a time, or a grid."""

from dataclasses import asdict
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from apps.core import limits
from apps.core.web import whole_number
from apps.projects.access import Right, access_to
from apps.projects.models import Comparison, Round
from apps.projects.selectors.comparisons import has_to_compare
from apps.rating.basis import basis_of, scale_mark
from apps.rating.discussion.selectors import discussed_in
from apps.rating.rounds import actions_to_rate, open_round_of, rates_alone
from apps.rating.selectors.sheets import (
    Reader,
    Sheet,
    action_sheet,
    failure_mode_sheet,
)
from apps.rating.views.answers import standing


@require_safe
def rate(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    if access.can_facilitate and not access.can_rate:
        return redirect("rating:room", project_id)
    return _round_page(request, Reader(access))


@require_safe
def rate_actions(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id)
    if not rates_alone(access.member):
        return redirect("rating:rate", project_id)
    return _round_page(request, Reader(access), of_actions=True)


@require_safe
def paper(request: HttpRequest, project_id: int, member_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.FACILITATE)
    if access.member and access.member.pk == member_id:
        return redirect("rating:rate", project_id)
    return _round_page(request, Reader(access, paper_of=member_id))


def _round_page(request: HttpRequest, reader: Reader, *, of_actions: bool = False) -> HttpResponse:
    project = reader.access.project
    round_ = open_round_of(project)
    rater = reader.rater if reader.paper_of or reader.access.can_rate else None
    alone = rates_alone(rater)
    of_actions = of_actions or bool(round_ and round_.scope == Round.Scope.ACTIONS)
    topic = Comparison.Topic.ACTIONS if of_actions else Comparison.Topic.FACTORS
    sheet = None
    if rater and not project.is_closed and (round_ or alone):
        place = request.GET.get("page"), whole_number(request.GET.get("at"))
        if of_actions:
            sheet = action_sheet(reader, round_, *place)
        else:
            sheet = failure_mode_sheet(reader, round_, *place)
    context: dict[str, Any] = {
        "round": round_,
        "alone": alone,
        "has_actions": alone and actions_to_rate(project).exists(),
        "of_actions": of_actions,
        "topic": topic,
        "has_to_compare": rater is not None and has_to_compare(project, rater, topic),
    }
    if sheet is None or not sheet.subjects:
        template = "rating/waiting.html"
        context["discussed"] = discussed_in(project)
    elif reader.paper_of or _layout(request) == "grid":
        template = "rating/grid.html"
    else:
        template = "rating/cards.html"
    return render_sheet(request, template, reader, sheet, round_, context)


def _layout(request: HttpRequest) -> str | None:
    """A browser keeps its choice from one round to the next."""
    if (asked := request.GET.get("layout")) in ("grid", "cards"):
        request.session["rating_layout"] = asked
    return request.session.get("rating_layout")


def render_sheet(
    request: HttpRequest,
    template: str,
    reader: Reader,
    sheet: Sheet | None,
    round_: Round | None,
    context: dict[str, Any],
) -> HttpResponse:
    project = reader.access.project
    state = standing(reader.access) | {
        "round": round_.number if round_ else None,
        "paperOf": reader.paper_of,
        "template": template,
        "projectName": project.name,
        "rateUrl": reverse("rating:rate", args=[project.pk]),
        "saveUrl": reverse("rating:save", args=[project.pk]),
        "statusUrl": reverse("rating:status", args=[project.pk]),
    }
    if sheet:
        state |= _sheet_state(sheet, scale_mark(project))
    context |= {
        "sheet": sheet,
        "has_short_codes": sheet and any(each.has_short_codes for each in sheet.questions),
        "state": state,
        "on_paper": reader.paper_of is not None,
        "note_length": limits.TEXT_LENGTH,
    }
    return render(request, template, reader.access.context | context)


def _sheet_state(sheet: Sheet, scale: str) -> dict[str, Any]:
    return {
        "kind": sheet.kind,
        "scale": scale,
        "sharedKey": sheet.shared_key,
        "page": sheet.page.number,
        "total": sheet.page.paginator.count,
        "doneElsewhere": sheet.done_elsewhere,
        "questions": [asdict(question) for question in sheet.questions],
        "subjects": [
            {"id": subject.pk, "label": str(subject.action or subject.failure_mode)[:200]}
            | {"basis": basis_of(scale, subject.action or subject.failure_mode)}
            | {"failure": subject.failure_mode.failure_id if subject.cause else None}
            | {"isFurtherCause": bool(subject.cause and subject.cause.number > 1)}
            | asdict(subject.answer)
            for subject in sheet.subjects
        ],
    }
