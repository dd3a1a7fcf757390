"""Look-ups by id for the busiest requests, which spend far longer building SQL than running it."""

from collections.abc import Callable, Collection
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

from django.db import connection
from django.db.models import Model, QuerySet

M = TypeVar("M", bound=Model)
P = ParamSpec("P")

LARGEST_ID = 2**63 - 1


def compiled_once(build: Callable[P, QuerySet[M]]) -> Callable[P, list[M]]:
    """Turn a function from ids to a query into one from ids to rows, whose SQL is built once.

    Each argument is an id or a collection of ids; with several ids the query is built as usual.
    `build` must only pass them to filters, and select no related rows.
    """
    query: Callable[..., QuerySet[M]] = build

    @cache
    def template(are_lists: tuple[bool, ...]) -> tuple[type[M], str, tuple[Any, ...]]:
        stand_ins = [LARGEST_ID - index for index in range(len(are_lists))]
        rows = query(*([pk] if many else pk for pk, many in zip(stand_ins, are_lists, strict=True)))
        return rows.model, *rows.query.get_compiler(connection=connection).as_sql()

    @wraps(build)
    def fetch(*given: Any) -> list[M]:
        are_lists = tuple(isinstance(each, Collection) for each in given)
        ids = [[*each] if many else [each] for each, many in zip(given, are_lists, strict=True)]
        if not all(len(each) == 1 and is_id(each[0]) for each in ids):
            return list(query(*given))
        model, sql, params = template(are_lists)
        real = {LARGEST_ID - index: each[0] for index, each in enumerate(ids)}
        return list(model._base_manager.raw(sql, [real.get(param, param) for param in params]))

    return fetch  # type: ignore[return-value]


def is_id(value: object) -> bool:
    """A number past 64 bits would overflow SQLite's driver in an IN list."""
    return type(value) is int and 0 < value <= LARGEST_ID
