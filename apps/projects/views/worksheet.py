"""The texts that the worksheet's script reads and sends. The page is apps.workspace.sheet's."""

from typing import Any

from django.db.models import prefetch_related_objects
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.errors import Conflict, Invalid
from apps.core.replies import error_body, wants_json
from apps.core.web import json_body
from apps.projects.access import Access, Right, access_to
from apps.projects.models import FailureMode, FailureModePhoto
from apps.projects.selectors import worksheet as selectors
from apps.projects.services import reuse
from apps.projects.services import worksheet as services
from apps.projects.views.photos import describe_photo

PAGE_SIZE = 200


@require_POST
def add_rows(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    body = json_body(request)
    rows = sent_rows(body, key=str, values=dict)
    added = services.add_failure_modes(
        request.user,
        project_id,
        [row["values"] for row in rows],
        before_id=_before_id(body),
        request_keys=[row["key"] for row in rows],
    )
    return JsonResponse({"rows": describe_rows(access, added)})


@require_POST
def save_rows(request: HttpRequest, project_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    rows = sent_rows(json_body(request), id=int, values=dict, expected=dict)
    changes = [services.RowChange(row["id"], row["values"], row["expected"]) for row in rows]
    try:
        saved = services.update_failure_modes(request.user, project_id, changes)
    except services.CellConflict as conflict:
        body = error_body(conflict.code, conflict.message, conflict.place)
        body |= {"id": conflict.failure_mode_id, "theirs": conflict.theirs}
        return JsonResponse(body, status=conflict.status)
    return JsonResponse({"rows": describe_rows(access, saved)})


@require_POST
def move_row(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    access_to(request.user, project_id, Right.FACILITATE)
    before_id = _before_id(json_body(request))
    services.move_failure_mode(request.user, project_id, failure_mode_id, before_id=before_id)
    return JsonResponse({})


@require_POST
def delete_row(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    access = access_to(request.user, project_id, Right.CONTRIBUTE)
    body = json_body(request) if request.content_type == "application/json" else {}
    expected, is_undo = body.get("expected", {}), body.get("is_undo") is True
    if not isinstance(expected, dict):
        raise Invalid(place="expected")
    try:
        services.delete_failure_mode(
            request.user,
            project_id,
            failure_mode_id,
            expected=expected,
            is_undo=is_undo,
            with_own_work=body.get("with_own_work") is True,
        )
    except Conflict as conflict:
        rows = describe_rows(access, list(access.project.failure_modes.filter(pk=failure_mode_id)))
        reply = error_body(conflict.code, conflict.message) | {"rows": rows}
        return JsonResponse(reply, status=conflict.status)
    return JsonResponse({})


@require_POST
def restore_row(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    row = services.restore_failure_mode(request.user, project_id, failure_mode_id)
    if wants_json(request):
        return JsonResponse({"rows": describe_rows(access_to(request.user, project_id), [row])})
    return redirect(f"{reverse('projects:worksheet', args=[project_id])}?row={row.pk}")


@require_POST
def add_to_catalogue(request: HttpRequest, project_id: int, failure_mode_id: int) -> HttpResponse:
    reuse.add_to_catalogue(request.user, project_id, failure_mode_id)
    return JsonResponse({})


def describe_rows(access: Access, rows: list[FailureMode]) -> list[dict[str, Any]]:
    prefetch_related_objects(rows, "proposed_by")
    former = selectors.proposers_in_history([row.pk for row in rows if row.proposed_by_id is None])
    photos: dict[int, list[dict[str, Any]]] = {}
    for photo in FailureModePhoto.objects.filter(failure_mode__in=rows):
        photos.setdefault(photo.failure_mode_id, []).append(
            describe_photo(access.project.pk, photo)
        )
    return [
        {
            "id": row.pk,
            "values": {name: getattr(row, name) for name in FailureMode.TEXT_FIELDS},
            "editable": services.may_edit(access, row) and not access.project.is_closed,
            "proposer": row.proposed_by.label if row.proposed_by else former.get(row.pk, ""),
            "photos": photos.get(row.pk, []),
        }
        for row in rows
    ]


def sent_rows(body: dict[str, Any], **shape: type) -> list[dict[str, Any]]:
    rows = body.get("rows")
    if not isinstance(rows, list) or not all(
        isinstance(row, dict) and all(type(row.get(key)) is kind for key, kind in shape.items())
        for row in rows
    ):
        message = _("Send a list of rows, each with: %(keys)s.")
        raise Invalid(message % {"keys": ", ".join(shape)}, place="rows")
    return rows


def _before_id(body: dict[str, Any]) -> int | None:
    before_id = body.get("before_id")
    if before_id is not None and type(before_id) is not int:
        raise Invalid(_("This must be the id of a failure mode."), place="before_id")
    return before_id
