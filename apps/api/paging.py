"""Filtering, searching, ordering and paging a list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import get_language
from rest_framework import serializers
from rest_framework.pagination import LimitOffsetPagination
from rest_framework.request import Request

from apps.api.serializers import Query
from apps.core import limits
from apps.core.searching import holding_every_word
from apps.core.text import sort_key

DEFAULT_LIMIT = 100
MAX_LIMIT = 1_000
MAX_OFFSET = 2**31 - 1


class ListQuery(Query):
    """A subclass adds filters. The `source` of each is its look-up on the model."""

    limit = serializers.IntegerField(
        min_value=1, max_value=MAX_LIMIT, default=DEFAULT_LIMIT, help_text="Rows on a page."
    )
    offset = serializers.IntegerField(
        min_value=0, max_value=MAX_OFFSET, default=0, help_text="Rows to pass over."
    )


def ordering_by(*names: str) -> serializers.ChoiceField:
    choices = [sign + name for name in names for sign in ("", "-")]
    help_text = "A minus sign reverses the order. Empty values come last."
    return serializers.ChoiceField(choices, required=False, help_text=help_text)


def search_words() -> serializers.CharField:
    return serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=limits.NAME_LENGTH,
        help_text="Words that must all occur, whatever their case and accents.",
    )


@dataclass(frozen=True)
class Page:
    rows: Sequence[Any]
    count: int
    limit: int
    offset: int

    def showing(self, rows: Sequence[Any]) -> "Page":
        """For detail that is worth fetching only for the rows of one page."""
        return replace(self, rows=rows)

    def with_links(self, request: Request, rows: Any) -> Any:
        pagination = LimitOffsetPagination()
        pagination.request, pagination.count = request, self.count
        pagination.limit, pagination.offset = self.limit, self.offset
        return pagination.get_paginated_response(rows).data


def page_of(rows: Sequence[Any] | QuerySet[Any], query: Mapping[str, Any]) -> Page:
    limit, offset = query["limit"], query["offset"]
    count = rows.count() if isinstance(rows, QuerySet) else len(rows)
    return Page(list(rows[offset : offset + limit]), count, limit, offset)


def select(rows: QuerySet[Any], query: Mapping[str, Any], *, searched: Sequence[str] = ()) -> Page:
    """Text is ordered here, since each database has its own idea of Turkish."""
    filters = {name: query[name] for name in query.keys() - {"limit", "offset"}}
    words, ordering = filters.pop("search", ""), filters.pop("ordering", "")
    rows = rows.filter(holding_every_word(words, searched), **filters)
    if not ordering:
        return page_of(rows, query)

    cells = list(rows.values_list("pk", ordering.removeprefix("-")))
    found = _in_order(cells, reverse=ordering.startswith("-"))
    page = page_of([pk for pk, _value in found], query)
    by_id = rows.in_bulk(page.rows)
    return page.showing([by_id[pk] for pk in page.rows if pk in by_id])


def _in_order(pairs: list[tuple[int, Any]], *, reverse: bool) -> list[tuple[int, Any]]:
    language = get_language()
    valued = [pair for pair in pairs if pair[1] not in (None, "")]
    valued.sort(
        key=lambda pair: sort_key(pair[1], language) if isinstance(pair[1], str) else pair[1],
        reverse=reverse,
    )
    return valued + [pair for pair in pairs if pair[1] in (None, "")]
