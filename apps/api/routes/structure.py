"""Elements, functions, shared failure modes and control plan lines all have the same routes."""

from collections.abc import Callable
from typing import Any

from django.urls import URLPattern
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import Operation, operation
from apps.api.paging import ListQuery, Page, select
from apps.api.serializers import Id, Reply, Row, Strict
from apps.exchange.structure import own_fields
from apps.projects.models.structure import Node
from apps.structure import consequences, selectors, services
from apps.structure.kinds import NODES

STRUCTURE = f"{PROJECT}structure/"


class ConsequencesSerializer(Reply):
    def get_fields(self) -> dict[str, Any]:
        names = consequences.Consequences.__dataclass_fields__
        return {name: serializers.IntegerField() for name in names}


class WhatGoesSerializer(Reply):
    on_move = ConsequencesSerializer()
    on_delete = ConsequencesSerializer()


class StructureMoveSerializer(Strict):
    parent = Id(allow_null=True, help_text="What it is to stand under.")  # type: ignore[assignment]
    before = Id(
        source="before_id", required=False, allow_null=True, help_text="The sibling to go above."
    )


class UndoSerializer(Strict):
    token = serializers.CharField(help_text="Give this to `undo-move/` to take the move back.")


def move_node(
    user: User, project_id: int, kind: str, pk: int, body: dict[str, Any]
) -> services.Move:
    with from_body(renamed={"before_id": "before"}):
        return services.move(user, project_id, kind, pk, body.pop("parent"), **body)


def _serializer(model: type[Node], suffix: str) -> type[Row]:
    fields = ["id", "key", model.PARENT, *own_fields(model), "position"]
    read_only = ["level", "position", *([model.PARENT] if suffix else [])]
    meta = type("Meta", (), {"model": model, "fields": fields, "read_only_fields": read_only})
    return type(f"{model.__name__}{suffix}Serializer", (Row,), {"Meta": meta})


def _routes(kind: str, noun: str) -> list[URLPattern]:
    model = NODES[kind]
    shape, changes = _serializer(model, ""), _serializer(model, "Change")

    def declared(name: str, summary: str, **declaration: Any) -> Callable[[Any], Operation]:
        def name_it(run: Any) -> Operation:
            run.__name__, run.__doc__ = name % kind, summary % noun
            return operation(**declaration)(run)

        return name_it

    @declared("list_%ss", "List each %s, siblings in order.", query=ListQuery, reply=shape)
    def every(user: User, project_id: int, query: dict[str, Any]) -> Page:
        return select(selectors.nodes(user, project_id, kind), query)

    @declared("add_%s", "Add one %s below its siblings.", body=shape, reply=shape, status=201)
    def add(user: User, project_id: int, body: dict[str, Any]) -> Any:
        with from_body(renamed={"parent": model.PARENT}):
            return services.add(user, project_id, kind, body.pop(model.PARENT, None), **body)

    @declared("get_%s", "Read one %s.", reply=shape)
    def get(user: User, project_id: int, node_id: int) -> Any:
        return selectors.node(user, project_id, kind, node_id)

    @declared("update_%s", "Reword one %s.", body=changes)
    def update(user: User, project_id: int, node_id: int, body: dict[str, Any]) -> None:
        services.update(user, project_id, kind, node_id, **body)

    @declared("delete_%s", "Delete one %s with all under it. It can be restored.")
    def delete(user: User, project_id: int, node_id: int) -> None:
        services.delete(user, project_id, kind, node_id)

    @declared("restore_%s", "Restore a deleted %s, and what went with it.", reply=shape)
    def restore(user: User, project_id: int, node_id: int) -> Any:
        return services.restore(user, project_id, kind, node_id)

    @declared("preview_%s", "Count what goes with one %s.", reply=WhatGoesSerializer)
    def preview(user: User, project_id: int, node_id: int) -> dict[str, Any]:
        return {
            "on_move": consequences.of_move(user, project_id, kind, node_id),
            "on_delete": consequences.of_delete(user, project_id, kind, node_id),
        }

    @declared("move_%s", "Move one %s.", body=StructureMoveSerializer, reply=UndoSerializer)
    def move(user: User, project_id: int, node_id: int, body: dict[str, Any]) -> services.Move:
        return move_node(user, project_id, kind, node_id, body)

    many = f"{STRUCTURE}{kind.replace('_', '-')}s/"
    one = f"{many}<int:node_id>/"
    return [
        route(many, f"{kind}s", get=every, post=add),
        route(one, kind, get=get, patch=update, delete=delete),
        route(f"{one}preview/", f"preview_{kind}", get=preview),
        route(f"{one}move/", f"move_{kind}", post=move),
        route(f"{one}restore/", f"restore_{kind}", post=restore),
    ]


@operation(body=UndoSerializer)
def undo_move(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Take back a move in the structure."""
    services.undo_move(user, project_id, body["token"])


urlpatterns = [
    *_routes("element", "element"),
    *_routes("function", "function"),
    *_routes("failure", "shared failure mode"),
    *_routes("control_line", "control plan line"),
    route(f"{STRUCTURE}undo-move/", "undo_move", post=undo_move),
]
