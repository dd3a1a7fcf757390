"""Queries that every phone in a room repeats, turned into SQL once for each connection.

Building and compiling such a queryset costs more than running it.
"""

from collections.abc import Callable
from datetime import datetime
from functools import wraps
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Expression, QuerySet

from apps.core.lookups import is_id

Row = TypeVar("Row")


def compiled(build: Callable[..., QuerySet[Any, Row]]) -> Callable[..., list[Row]]:
    """Gives `list(build(*values))`, for one model's own fields or a plain `values_list`.

    `build` may branch on its booleans. Whatever else varies, the time included, must be an
    argument that goes straight into a filter, a list into `id__in`. Ids, texts, moments and lists
    of one id share their SQL; any other value takes the usual way.
    """

    @wraps(build)
    def fetch(*values: Any) -> list[Row]:
        shape = tuple(map(_shape_of, values))
        if None in shape:
            return list(build(*values))
        connection = connections[DEFAULT_DB_ALIAS]
        known: dict[object, _Statement] = vars(connection).setdefault("compiled_statements", {})
        if (build, shape) not in known:
            slots = [_slot_for(value, position) for position, value in enumerate(values)]
            known[build, shape] = _Statement(build(*slots), connection)
        return known[build, shape].fetch(values)

    return fetch


def _shape_of(value: object) -> object:
    if isinstance(value, bool):
        return value
    if isinstance(value, list):
        return list if len(value) == 1 and is_id(value[0]) else None
    return type(value) if is_id(value) or type(value) in (str, datetime) else None


def _slot_for(value: object, position: int) -> object:
    if isinstance(value, bool):
        return value
    return [_Slot(position)] if isinstance(value, list) else _Slot(position)


class _Slot(Expression):
    """Keeps an argument's place among the parameters."""

    def __init__(self, position: int) -> None:
        super().__init__()
        self.position = position

    def as_sql(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, list[Any]]:
        return "%s", [self]

    def filled(self, values: tuple[Any, ...], connection: BaseDatabaseWrapper) -> Any:
        value = values[self.position]
        if isinstance(value, datetime):
            return connection.ops.adapt_datetimefield_value(value)
        return value[0] if isinstance(value, list) else value


class _Statement:
    def __init__(self, queryset: QuerySet[Any, Any], connection: BaseDatabaseWrapper) -> None:
        query = queryset.query
        self.connection, self.model = connection, queryset.model
        self.compiler: Any = query.get_compiler(connection=connection)
        self.sql, self.parameters = self.compiler.as_sql()
        columns = [column for column, _sql, _alias in self.compiler.select]
        self.converters = self.compiler.get_converters(columns)
        self.names = [] if query.values_select else [each.target.attname for each in columns]

    def fetch(self, values: tuple[Any, ...]) -> list[Any]:
        parameters = [
            each.filled(values, self.connection) if isinstance(each, _Slot) else each
            for each in self.parameters
        ]
        with self.connection.cursor() as cursor:
            cursor.execute(self.sql, parameters)
            rows = self.compiler.apply_converters(cursor.fetchall(), self.converters)
        if not self.names:
            return list(map(tuple, rows))
        return [self.model.from_db(self.connection.alias, self.names, row) for row in rows]
