"""Thousands of rows at once. `bulk_create` would hold SQLite's write lock ten times as long."""

import sqlite3
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, groupby, islice
from typing import Any, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet
from django.db.models.base import ModelState

M = TypeVar("M", bound=Model)

Row = tuple[Any, ...]
"""Values as the database takes them."""

_ROWS_AT_ONCE = 2_000
_STATEMENT_BYTES = 900_000  # every SQLite takes a million
_CACHE_KILOBYTES = 64 * 1024


@contextmanager
def roomy_cache() -> Iterator[None]:
    """With its usual 2 MB, SQLite writes and reads the same index pages over and over."""
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    database = connection.connection  # past Django, which refuses queries after a failed one
    [usual] = database.execute("PRAGMA cache_size").fetchone()
    database.execute(f"PRAGMA cache_size = -{_CACHE_KILOBYTES}")
    try:
        yield
    finally:
        database.execute(f"PRAGMA cache_size = {usual}")


def read(rows: QuerySet[M], only: Sequence[str] = ()) -> list[M]:
    """`list(rows)` in half the time, for a plain query. It skips the model's constructor.

    With `only`, the other fields are deferred.
    """
    names = only or [field.attname for field in rows.model._meta.concrete_fields]
    return as_stored(rows.model, names, rows.values_list(*names))


def as_stored(model: type[M], names: Sequence[str], rows: Iterable[Row]) -> list[M]:
    """Instances of stored rows whose values are at hand. Their other fields are deferred."""
    instances, database = [], connection.alias
    for values in rows:
        instance, state = model.__new__(model), ModelState()
        state.adding, state.db = False, database
        instance.__dict__ = dict(zip(names, values, strict=False), _state=state)
        instances.append(instance)
    return instances


def insert(model: type[Model], fields: Sequence[str], rows: Iterable[Row], **shared: Any) -> None:
    """`shared` values are the same in every row. The model's other fields get their defaults."""
    for field in model._meta.concrete_fields:
        if not (field.primary_key or field.name in (*fields, *shared)):
            shared[field.name] = field.get_db_prep_save(field.get_default(), connection)
    target = f"{_table(model)} ({', '.join(_columns(model, [*fields, *shared]))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row((*row, *shared.values()))
        else:
            marks = ["%s"] * len(fields) + _literals(cursor, shared.values())
            _insert_several_at_once(cursor, target, f"({', '.join(marks)})", len(fields), rows)


def _insert_several_at_once(
    cursor: Any, target: str, marks: str, width: int, rows: Iterable[Row]
) -> None:
    """On SQLite a statement for each row takes twice as long.

    A statement of several rows walks the savepoint's whole journal, so there must be few of them.
    """
    parameters = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER)
    fitting = _STATEMENT_BYTES // len(marks.encode()), parameters // max(width, 1)
    size = max(1, min(_ROWS_AT_ONCE, *fitting))
    waiting = iter(rows)
    batches = iter(lambda: list(islice(waiting, size)), [])
    for count, alike in groupby(batches, key=len):
        statement = f"INSERT INTO {target} VALUES {', '.join([marks] * count)}"
        cursor.executemany(statement, ([*chain.from_iterable(batch)] for batch in alike))


def _literals(cursor: Any, values: Collection[Any]) -> list[str]:
    """Quoted by SQLite itself. Binding them for each row would take a third of the time."""
    if not values:
        return []
    cursor.execute(f"SELECT {', '.join(['quote(%s)'] * len(values))}", list(values))
    return [literal.replace("%", "%%") for literal in cursor.fetchone()]


def insert_for_ids(
    model: type[Model], fields: Sequence[str], rows: Sequence[Row], **shared: Any
) -> Sequence[int]:
    """Inside a transaction. Returns each row's id."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
                [model._meta.db_table, len(rows)],
            )
            ids = sorted(pk for (pk,) in cursor.fetchall())
            numbered = ((pk, *row) for pk, row in zip(ids, rows, strict=True))
            insert(model, ("id", *fields), numbered, **shared)
            return ids
        insert(model, fields, rows, **shared)
        cursor.execute("SELECT last_insert_rowid()")  # with one writer, the ids have no gap
        end = cursor.fetchone()[0] + 1
        return range(end - len(rows), end)


def update(model: type[Model], fields: Sequence[str], rows: Sequence[Row]) -> None:
    """Each row ends with its id."""
    assignments = ", ".join(f"{column} = %s" for column in _columns(model, fields))
    [key] = _columns(model, [model._meta.pk.name])
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {_table(model)} SET {assignments} WHERE {key} = %s", rows)


def insert_missing(model: type[Model], fields: Sequence[str], rows: Sequence[Row]) -> None:
    """Passes over a row that a unique constraint refuses. Other fields are left null."""
    target = f"{_table(model)} ({', '.join(_columns(model, fields))})"
    marks = ", ".join(["%s"] * len(fields))
    with connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {target} VALUES ({marks}) ON CONFLICT DO NOTHING", rows)


def delete(model: type[Model], fields: Sequence[str], rows: Sequence[Row]) -> None:
    """Those with each row's values. Only for a model that nothing points to."""
    matches = " AND ".join(f"{column} = %s" for column in _columns(model, fields))
    with connection.cursor() as cursor:
        cursor.executemany(f"DELETE FROM {_table(model)} WHERE {matches}", rows)


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _columns(model: type[Model], names: Iterable[str]) -> list[str]:
    columns = {field.name: str(field.column) for field in model._meta.concrete_fields}
    return [connection.ops.quote_name(columns[name]) for name in names]
