"""Writing plain tuples: `bulk_create` would hold SQLite's one write lock ten times as long."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import connection
from django.db.models import Model

Row = tuple[Any, ...]
"""Values as the database takes them."""


def insert(model: type[Model], fields: Sequence[str], rows: Iterable[Row]) -> None:
    """The model's other fields get their defaults."""
    others = [f for f in model._meta.concrete_fields if not (f.primary_key or f.name in fields)]
    defaults = tuple(field.get_db_prep_save(field.get_default(), connection) for field in others)
    columns = _columns(model, [*fields, *(field.name for field in others)])
    target = f"{_table(model)} ({', '.join(columns)})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row + defaults)
        else:
            marks = ", ".join(["%s"] * len(columns))
            statement = f"INSERT INTO {target} VALUES ({marks})"
            cursor.executemany(statement, [row + defaults for row in rows])


def insert_for_ids(model: type[Model], fields: Sequence[str], rows: Sequence[Row]) -> Sequence[int]:
    """Inside a transaction. Returns each row's id."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)",
                [model._meta.db_table, len(rows)],
            )
            ids = sorted(pk for (pk,) in cursor.fetchall())
            insert(model, ("id", *fields), ((pk, *row) for pk, row in zip(ids, rows, strict=True)))
            return ids
        insert(model, fields, rows)
        cursor.execute("SELECT last_insert_rowid()")  # with one writer, the ids have no gap
        end = cursor.fetchone()[0] + 1
        return range(end - len(rows), end)


def update(model: type[Model], fields: Sequence[str], rows: Sequence[Row]) -> None:
    """Each row ends with its id."""
    assignments = ", ".join(f"{column} = %s" for column in _columns(model, fields))
    with connection.cursor() as cursor:
        cursor.executemany(f"UPDATE {_table(model)} SET {assignments} WHERE id = %s", rows)


def _table(model: type[Model]) -> str:
    return connection.ops.quote_name(model._meta.db_table)


def _columns(model: type[Model], names: Iterable[str]) -> list[str]:
    columns = {field.name: str(field.column) for field in model._meta.concrete_fields}
    return [connection.ops.quote_name(columns[name]) for name in names]
