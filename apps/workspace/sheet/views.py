"""The worksheet page, and those of its script's requests that reach beyond the texts."""

from dataclasses import asdict
from typing import Any

from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from apps.actions.services import duplicate_failure_mode, duplicate_item
from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.core.replies import error_body, wants_json
from apps.core.text import sort_key
from apps.core.web import json_body, whole_number
from apps.projects.access import Right, access_to, find
from apps.projects.checks import check_text
from apps.projects.models import FailureMode
from apps.projects.selectors.worksheet import deleted_failure_modes
from apps.projects.services.worksheet import may_edit
from apps.projects.views.worksheet import PAGE_SIZE, sent_rows
from apps.results.selectors import readable_version
from apps.structure.services import add_chain
from apps.workspace.sheet import listing, places, rows, writing
from apps.workspace.sheet.columns import Column, columns_for, shared_by, switches_of
from apps.workspace.sheet.viewpoint import Viewpoint

DELETED_SHOWN = 50
LINES_AT_ONCE = 50
FORM_ORDER = ("name", *FailureMode.DESCRIBING_FIELDS, "notes", "ref")
HIDDEN_COLUMNS = "hidden_columns"
REMEMBERED_SECONDS = 365 * 24 * 3600


@require_safe
def worksheet(request: HttpRequest, project_id: int) -> HttpResponse:
    view = Viewpoint(access_to(request.user, project_id))
    access, project = view.access, view.project
    if _has_no_news(request, view):
        return JsonResponse({"stage": view.stage})
    columns = columns_for(view)
    if "columns" in request.GET:
        return _remember_columns(request, columns)
    query = listing.Query.from_parameters(request.GET, view, columns)
    results, items = rows.results_for(view), listing.items_by_row(view)
    ids = listing.listed_ids(view, query, items, results)
    wanted = whole_number(request.GET.get("row"))
    number = request.GET.get("page") or (ids.index(wanted) // PAGE_SIZE + 1 if wanted in ids else 1)
    page = Paginator(ids, PAGE_SIZE).get_page(number)
    found = project.failure_modes.in_bulk(list(page))
    in_order = not (query.narrows or query.reorders)
    news = {
        "rows": rows.describe(view, [found[pk] for pk in page if pk in found], results),
        "isEverything": in_order and not page.has_other_pages(),
        "stage": view.stage,
        "mark": view.mark,
    }
    if wants_json(request):
        return JsonResponse(news)
    can_add = access.can_contribute and not project.is_closed
    sheet = news | {
        "url": reverse("projects:worksheet", args=[project_id]),
        "planUrl": rows.plan_address(view),
        "draftKey": f"worksheet:{project_id}:{access.user.pk}",
        "firstId": ids[0] if page.has_previous() else None,
        "previousId": ids[page.start_index() - 2] if page.has_previous() else None,
        "nextIds": ids[page.end_index() : page.end_index() + 2] if in_order else [],
        "focusId": wanted,
        "canAdd": can_add and not query.narrows,
        "canMove": can_add and access.can_facilitate and in_order,
        "canRateNew": view.may_rate(None),
        "ratesAfter": view.rates,
        "isGrouped": query.is_grouped,
        "whose": view.whose,
        "room": limits.FAILURE_MODES - len(items),
        "linesAtOnce": LINES_AT_ONCE,
        "columns": [asdict(each) for each in columns],
        "sharedBy": shared_by(view),
        "openWhenNew": places.open_cells(view, None),
        "blankAction": rows.blank_action(view),
    }
    language, fields = get_language(), {each.field for each in columns}
    context = {
        "sheet": sheet,
        "page": page,
        "query": query,
        "asked": request.GET.items(),  # a template would take `?items=` for that method
        "view": view,
        "can_add": can_add,
        "filters": listing.filters_for(view),
        "items": sorted({*items.values()} - {""}, key=lambda item: sort_key(item, language)),
        "detail_columns": FailureMode.labelled(name for name in FORM_ORDER if name in fields),
        "deleted": [
            row
            for row in deleted_failure_modes(request.user, project_id)[:DELETED_SHOWN]
            if can_add and may_edit(access, row)
        ],
    }
    context |= _column_context(request, view, columns)
    return render(request, "projects/worksheet.html", access.context | context)


def _has_no_news(request: HttpRequest, view: Viewpoint) -> bool:
    """An open page leaves the scoring of others' changes to the job that is on its way."""
    seen, project = request.headers.get("X-Sheet-Mark"), view.project
    if seen is None:
        return False
    return seen == view.mark or (
        not project.is_blind and readable_version(project) < project.version
    )


def _column_context(request: HttpRequest, view: Viewpoint, columns: list[Column]) -> dict[str, Any]:
    switches = switches_of(columns)
    hidden = _hidden(request) & switches.keys()
    return {
        "all_columns": columns,
        "columns": [each for each in columns if each.switch not in hidden],
        "sortable": listing.sortable(view, columns),
        "switches": [(key, label, key not in hidden) for key, label in switches.items()],
        "hidden_count": len(hidden),
    }


def _hidden(request: HttpRequest) -> set[str]:
    return set(request.COOKIES.get(HIDDEN_COLUMNS, "").split("|"))


def _remember_columns(request: HttpRequest, columns: list[Column]) -> HttpResponse:
    hidden = switches_of(columns).keys() - set(request.GET.getlist("columns"))
    rest = request.GET.copy()
    del rest["columns"]
    response = redirect(f"{request.path}?{rest.urlencode()}".rstrip("?"))
    response.set_cookie(
        HIDDEN_COLUMNS,
        "|".join(sorted(hidden)),
        max_age=REMEMBERED_SECONDS,
        path=request.path,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
    return response


@require_POST
def save_cells(request: HttpRequest, project_id: int) -> HttpResponse:
    access_to(request.user, project_id)
    sent = sent_rows(json_body(request), id=int, values=dict, expected=dict)
    if len(sent) > LINES_AT_ONCE:
        message = _("At most %(limit)d ratings can be saved at once.")
        raise TooLarge(message % {"limit": LINES_AT_ONCE})
    try:
        action_ids = writing.save_lines(request.user, project_id, [*map(_line_change, sent)])
    except writing.Clash as clash:
        body = error_body(clash.code, clash.message, clash.place) | {"theirs": clash.theirs}
        return JsonResponse(body, status=clash.status)
    described = _described(request, project_id, [row["id"] for row in sent])
    return JsonResponse({"rows": described, "actionIds": action_ids})


def _line_change(row: dict[str, Any]) -> writing.LineChange:
    action_id, wording = row.get("action_id"), row.get("wording", {})
    if not isinstance(wording, dict) or not (action_id is None or type(action_id) is int):
        raise Invalid(place="rows")
    return writing.LineChange(
        row["id"], action_id, row["values"], row["expected"], wording, str(row.get("stage"))
    )


@require_POST
def duplicate_row(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    body, source = json_body(request), (request.user, project_id, failure_mode_id)
    if body.get("as_cause") is True:  # of all its texts, only those that it shares
        failure_id = find(access.project.failure_modes.all(), failure_mode_id).failure_id
        if failure_id is None:
            raise Invalid(_("Give this row its function first, which places it in the structure."))
        check_text(body.get("key", ""), limits.KEY_LENGTH, place="key")
        copies = [add_chain(request.user, project_id, failure_id, key=body.get("key", ""))]
    elif "item" in body:
        copies = duplicate_item(*source, item=body["item"], key=body.get("key", ""))
    else:
        copies = [duplicate_failure_mode(*source, key=body.get("key", ""))]
    return JsonResponse({"rows": _described(request, project_id, [row.pk for row in copies])})


def _described(request: HttpRequest, project_id: int, ids: list[int]) -> list[dict[str, Any]]:
    """As things stand after the write, and in the order of `ids`."""
    view = Viewpoint(access_to(request.user, project_id))
    found = list(FailureMode.with_deleted.filter(project=project_id, pk__in=ids))
    described = {row["id"]: row for row in rows.describe(view, found, rows.results_for(view))}
    return [described[pk] for pk in ids]
