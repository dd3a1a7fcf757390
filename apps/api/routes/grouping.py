from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.serializers import Id, Reply, Strict
from apps.worksheets.grouping import plan, services, undoing


class RowGroupSerializer(Reply):
    id = serializers.CharField(help_text="For `severities`.")
    item = serializers.CharField()
    name = serializers.CharField()
    refs = serializers.ListField(child=serializers.CharField())
    answers = serializers.ListField(
        child=serializers.CharField(),
        help_text="Where severities differ: `apart`, `gravest`, and positions on the scale.",
    )


class GroupingPreviewSerializer(Reply):
    groups = RowGroupSerializer(many=True)
    fingerprint = serializers.CharField()


class GroupRowsSerializer(Strict):
    fingerprint = serializers.CharField(
        default="", allow_blank=True, help_text="From a preview: make exactly its changes or none."
    )
    severities = serializers.DictField(
        child=serializers.CharField(),
        default=dict,
        help_text='One of its `answers` by each group\'s id, or under "*" for all the others.',
    )


class GroupingSerializer(Reply):
    id = Id(help_text="For the undo.")


@operation(reply=GroupingPreviewSerializer)
def preview_grouping(user: User, project_id: int) -> dict[str, Any]:
    """See how the rows outside the structure would be grouped into it.

    For facilitators. 409 while rating is blind.
    """
    found = plan.preview_grouping(user, project_id)
    groups = [
        {
            "id": group.id,
            "item": focus.label,
            "name": group.name,
            "refs": [row.ref for row in group.rows],
            "answers": group.answers,
        }
        for focus in found.elements
        for group in focus.groups
    ]
    return {"groups": groups, "fingerprint": found.fingerprint}


@operation(body=GroupRowsSerializer, reply=GroupingSerializer)
def group_rows(user: User, project_id: int, body: dict[str, Any]) -> dict[str, Any]:
    """Group the rows outside the structure into it.

    409 `severities_differ` while a question has no answer.
    """
    return {"id": services.group_rows(user, project_id, **body).pk}


@operation()
def undo_grouping(user: User, project_id: int, grouping_id: int) -> None:
    """Take the last grouping back, with the severities that it changed."""
    undoing.undo_grouping(user, project_id, grouping_id)


urlpatterns = [
    route(f"{PROJECT}worksheet/group/", "group_rows", get=preview_grouping, post=group_rows),
    route(f"{PROJECT}worksheet/group/<int:grouping_id>/undo/", "undo_grouping", post=undo_grouping),
]
