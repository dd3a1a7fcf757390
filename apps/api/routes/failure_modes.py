from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.actions import services as actions
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, search_words, select
from apps.api.serializers import Id, Row, Strict, batch
from apps.projects.chains import LINKS
from apps.projects.models import FailureMode
from apps.projects.selectors import worksheet as selectors
from apps.projects.services import worksheet as services

FAILURE_MODES = f"{PROJECT}failure-modes/"
FAILURE_MODE = f"{FAILURE_MODES}<int:failure_mode_id>/"


class FailureModeSerializer(Row):
    class Meta:
        model = FailureMode
        fields = [
            "id",
            *FailureMode.TEXT_FIELDS,
            *LINKS,
            "shortlisted",
            "proposed_by",
            "deleted_at",
        ]
        read_only_fields = [*LINKS, "shortlisted", "proposed_by", "deleted_at"]
        extra_kwargs = {"ref": {"required": False, "help_text": "By default the next number."}}


class FailureModeChangeSerializer(Row):
    id = Id()

    class Meta:
        model = FailureMode
        fields = ["id", *FailureMode.TEXT_FIELDS]
        extra_kwargs = {"ref": {"required": False}, "name": {"required": False}}


class FailureModeBatchSerializer(Strict):
    failure_modes = batch(FailureModeSerializer())


class FailureModeChangesSerializer(Strict):
    failure_modes = batch(FailureModeChangeSerializer())


class FailureModeMoveSerializer(Strict):
    before = Id(allow_null=True, help_text="The failure mode to go above, or null to go last.")


class DuplicateSerializer(Strict):
    key = serializers.CharField(
        required=False, help_text="Any text of yours. Sent again with it, no second copy is made."
    )


class DuplicateItemSerializer(DuplicateSerializer):
    item = serializers.CharField(help_text="The name of the copy.")


class FailureModeQuery(ListQuery):
    ref = serializers.CharField(required=False)
    item = serializers.CharField(required=False)
    failure = Id(required=False, help_text="Only the chains of this shared failure mode.")
    shortlisted = serializers.BooleanField(required=False)
    deleted = serializers.BooleanField(default=False, help_text="List the deleted ones instead.")
    search = search_words()
    ordering = ordering_by("id", "ref", "item", "name")


@operation(query=FailureModeQuery, reply=FailureModeSerializer)
def list_failure_modes(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the worksheet, in its order."""
    rows = selectors.deleted_failure_modes if query.pop("deleted") else selectors.failure_modes
    return select(rows(user, project_id), query, searched=FailureMode.TEXT_FIELDS)


@operation(body=FailureModeSerializer, reply=FailureModeSerializer, status=201)
def add_failure_mode(user: User, project_id: int, body: dict[str, Any]) -> FailureMode:
    """Add a failure mode, or as a member propose one."""
    return services.add_failure_mode(user, project_id, **body)


@operation(body=FailureModeBatchSerializer, reply=FailureModeBatchSerializer, status=201)
def add_failure_modes(user: User, project_id: int, body: dict[str, Any]) -> dict[str, Any]:
    """Add many failure modes: all of them or none."""
    with from_body(renamed=_places(body["failure_modes"])):
        added = services.add_failure_modes(user, project_id, body["failure_modes"])
    return {"failure_modes": added}


@operation(body=FailureModeChangesSerializer, reply=FailureModeBatchSerializer)
def update_failure_modes(user: User, project_id: int, body: dict[str, Any]) -> dict[str, Any]:
    """Change many failure modes: all of them or none."""
    changes = [services.RowChange(row.pop("id"), row) for row in body["failure_modes"]]
    with from_body("id", renamed=_places(changes)):
        return {"failure_modes": services.update_failure_modes(user, project_id, changes)}


@operation(reply=FailureModeSerializer)
def get_failure_mode(user: User, project_id: int, failure_mode_id: int) -> FailureMode:
    """Read a failure mode."""
    return selectors.failure_mode(user, project_id, failure_mode_id)


@operation(body=FailureModeSerializer)
def update_failure_mode(
    user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]
) -> None:
    """Change a failure mode.

    A member can change only those that they proposed.
    """
    services.update_failure_mode(user, project_id, failure_mode_id, **body)


@operation()
def delete_failure_mode(user: User, project_id: int, failure_mode_id: int) -> None:
    """Delete a failure mode.

    It keeps its ratings and actions, and can be restored.
    """
    services.delete_failure_mode(user, project_id, failure_mode_id)


@operation(reply=FailureModeSerializer)
def restore_failure_mode(user: User, project_id: int, failure_mode_id: int) -> FailureMode:
    """Restore a deleted failure mode."""
    return services.restore_failure_mode(user, project_id, failure_mode_id)


@operation(body=FailureModeMoveSerializer, reply=FailureModeSerializer)
def move_failure_mode(
    user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]
) -> FailureMode:
    """Move a failure mode within the worksheet."""
    selectors.failure_mode(user, project_id, failure_mode_id)
    with from_body("before"):
        return services.move_failure_mode(
            user, project_id, failure_mode_id, before_id=body["before"]
        )


@operation(body=DuplicateSerializer, reply=FailureModeSerializer, status=201)
def duplicate_failure_mode(
    user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]
) -> FailureMode:
    """Duplicate a failure mode.

    The copy has its texts and its actions' texts, but no rating, owner, date or photo.
    """
    return actions.duplicate_failure_mode(user, project_id, failure_mode_id, **body)


@operation(body=DuplicateItemSerializer, reply=FailureModeBatchSerializer, status=201)
def duplicate_item(
    user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]
) -> dict[str, Any]:
    """Duplicate every failure mode of this one's item."""
    return {"failure_modes": actions.duplicate_item(user, project_id, failure_mode_id, **body)}


def _places(rows: list[Any]) -> dict[str, str]:
    """The services give no index to a row that comes alone."""
    if len(rows) > 1:
        return {"rows": "failure_modes"}
    return {name: f"failure_modes[0].{name}".rstrip(".") for name in ("", *FailureMode.TEXT_FIELDS)}


urlpatterns = [
    route(FAILURE_MODES, "failure_modes", get=list_failure_modes, post=add_failure_mode),
    route(f"{FAILURE_MODES}add-many/", "add_failure_modes", post=add_failure_modes),
    route(f"{FAILURE_MODES}update-many/", "update_failure_modes", post=update_failure_modes),
    route(
        FAILURE_MODE,
        "failure_mode",
        get=get_failure_mode,
        patch=update_failure_mode,
        delete=delete_failure_mode,
    ),
    route(f"{FAILURE_MODE}restore/", "restore_failure_mode", post=restore_failure_mode),
    route(f"{FAILURE_MODE}move/", "move_failure_mode", post=move_failure_mode),
    route(f"{FAILURE_MODE}duplicate/", "duplicate_failure_mode", post=duplicate_failure_mode),
    route(f"{FAILURE_MODE}duplicate-item/", "duplicate_item", post=duplicate_item),
]
