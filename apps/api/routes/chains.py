"""Where a worksheet row stands in the structure, and the symbols of special characteristics."""

from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.routes.failure_modes import FAILURE_MODE, FailureModeSerializer
from apps.api.routes.structure import STRUCTURE, StructureMoveSerializer, UndoSerializer, move_node
from apps.api.serializers import Id, Row, Strict
from apps.projects.access import find
from apps.projects.models import FailureMode, SpecialSymbol
from apps.structure import selectors, services
from apps.structure.kinds import CHAIN
from apps.structure.services.causes import OWN_TEXTS


class OriginSerializer(Strict):
    work_element = Id(source="work_element_id", allow_null=True)
    work_function = Id(source="work_function_id", allow_null=True, required=False)


class CauseSerializer(Row):
    work_element = Id(source="work_element_id", allow_null=True, required=False)
    work_function = Id(source="work_function_id", allow_null=True, required=False)
    key = serializers.CharField(
        required=False, help_text="Any text of yours. Sent again with it, no second row is made."
    )

    class Meta:
        model = FailureMode
        fields = [*OWN_TEXTS, "work_element", "work_function", "key"]
        extra_kwargs = {"ref": {"required": False}}


class SymbolSerializer(Row):
    class Meta:
        model = SpecialSymbol
        fields = ["id", "symbol", "meaning"]


@operation(body=CauseSerializer, reply=FailureModeSerializer, status=201)
def add_cause(user: User, project_id: int, node_id: int, body: dict[str, Any]) -> FailureMode:
    """Add a cause to a shared failure mode: a new worksheet row."""
    return services.add_chain(user, project_id, node_id, **body)


class PlaceSerializer(StructureMoveSerializer):
    take_gravest = serializers.BooleanField(
        default=False,
        help_text="Give it and its new siblings each member's gravest severity. Without this, "
        "severities that differ are refused with 409.",
    )


@operation(body=PlaceSerializer, reply=UndoSerializer)
def place_chain(
    user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]
) -> services.Move:
    """Put a row under a shared failure mode, whose texts it takes, or with null under none."""
    return move_node(user, project_id, CHAIN, failure_mode_id, body)


@operation(reply=OriginSerializer)
def get_origin(user: User, project_id: int, failure_mode_id: int) -> Any:
    """Read where a row's cause arises."""
    return selectors.node(user, project_id, CHAIN, failure_mode_id)


@operation(body=OriginSerializer)
def set_origin(user: User, project_id: int, failure_mode_id: int, body: dict[str, Any]) -> None:
    """Say at which work element a row's cause arises."""
    services.set_origin(user, project_id, failure_mode_id, **body)


@operation(query=ListQuery, reply=SymbolSerializer)
def list_symbols(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the symbols for special characteristics."""
    return select(selectors.symbols(user, project_id), query)


@operation(body=SymbolSerializer, reply=SymbolSerializer, status=201)
def add_symbol(user: User, project_id: int, body: dict[str, Any]) -> SpecialSymbol:
    """Add a special symbol."""
    return services.add_symbol(user, project_id, **body)


@operation(reply=SymbolSerializer)
def get_symbol(user: User, project_id: int, symbol_id: int) -> SpecialSymbol:
    """Read a special symbol."""
    return find(selectors.symbols(user, project_id), symbol_id)


@operation(body=SymbolSerializer)
def update_symbol(user: User, project_id: int, symbol_id: int, body: dict[str, Any]) -> None:
    """Change a special symbol, also where it is used."""
    services.update_symbol(user, project_id, symbol_id, **body)


@operation()
def delete_symbol(user: User, project_id: int, symbol_id: int) -> None:
    """Delete a special symbol that marks nothing."""
    services.delete_symbol(user, project_id, symbol_id)


urlpatterns = [
    route(f"{STRUCTURE}failures/<int:node_id>/causes/", "add_cause", post=add_cause),
    route(f"{FAILURE_MODE}place/", "place_chain", post=place_chain),
    route(f"{FAILURE_MODE}origin/", "origin", get=get_origin, put=set_origin),
    route(f"{STRUCTURE}symbols/", "symbols", get=list_symbols, post=add_symbol),
    route(
        f"{STRUCTURE}symbols/<int:symbol_id>/",
        "symbol",
        get=get_symbol,
        patch=update_symbol,
        delete=delete_symbol,
    ),
]
