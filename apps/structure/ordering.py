"""Positions among siblings, and the worksheet's rows in process order."""

from typing import Any

from django.db import connection
from django.db.models import F, Max, QuerySet
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.projects.models import FailureMode, Project
from apps.structure.kinds import CHAIN, chosen, model_of

_ABOVE_A_CHAIN = ("failure__function__element__parent", "failure__function__element")
_PROCESS_ORDER = [
    F(f"{path}__{name}").asc(nulls_last=True)
    for path in (*_ABOVE_A_CHAIN, "failure__function", "failure")
    for name in ("position", "id")
]


def siblings(project: Project, kind: str, parent: Any) -> QuerySet[Any]:
    """Deleted ones too, which keep their places."""
    if kind == CHAIN:
        return FailureMode.with_deleted.filter(project=project, failure=parent)
    model = model_of(kind)
    return model.with_deleted.filter(project=project, **{model.PARENT: parent})


def neighbour(project: Project, kind: str, parent: Any, before_id: int) -> Any:
    below = chosen(project, kind, before_id, place="before_id")
    if not siblings(project, kind, parent).filter(pk=below.pk).exists():
        raise Invalid(_("This stands somewhere else in the structure."), place="before_id")
    return below


def make_room(project: Project, kind: str, parent: Any, before_id: int | None) -> int:
    """A free position above `before_id`, or at the end."""
    others = siblings(project, kind, parent)
    if before_id is None:
        last = others.aggregate(last=Max("position"))["last"]
        return 0 if last is None else int(last) + 1
    position: int = neighbour(project, kind, parent, before_id).position
    others.filter(position__gte=position).update(position=F("position") + 1)
    return position


def align_rows(project: Project) -> None:
    """Give the worksheet the outline's order: the chains, and then the rows that are not placed."""
    rows = FailureMode.with_deleted.filter(project=project)
    wanted = list(rows.order_by(*_PROCESS_ORDER, "position", "id").values_list("pk", "position"))
    places = sorted(position for _pk, position in wanted)
    for index in range(1, len(places)):
        places[index] = max(places[index], places[index - 1] + 1)
    moves = [(new, pk) for (pk, old), new in zip(wanted, places, strict=True) if new != old]
    if moves:  # `bulk_update` takes seconds for a few thousand rows
        table = connection.ops.quote_name(FailureMode._meta.db_table)
        with connection.cursor() as cursor:
            cursor.executemany(f"UPDATE {table} SET position = %s WHERE id = %s", moves)
