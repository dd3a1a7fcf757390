"""Searching, filtering and sorting the rows of a result."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import get_language

from apps.core import limits
from apps.core.text import search, sort_key
from apps.results.document import in_order_of_work
from apps.results.hybrid import listing as hybrid
from apps.results.schema import FailureModeResult as Row

DEFAULT_SORT = "risk"

FILTERS: dict[str, Callable[[Row], bool]] = {
    "act_now": lambda row: row["priority"] == "act_now",
    "act_now_today": lambda row: row["today"]["priority"] == "act_now",
    "partly_rated": lambda row: 0 < row["today"]["raters"] < row["today"]["team_size"],
    "planned": lambda row: row["priority"] == "planned",
    "unrated": lambda row: row["priority"] == "unrated",
    **hybrid.FILTERS,
    "flagged": lambda row: row["flagged"],
    "overlooked": lambda row: row["overlooked"],
    "disputed": lambda row: row["disputed"],
}


SORTS: dict[str, Callable[[Row], Any]] = {
    "ref": lambda row: sort_key(row["ref"], get_language()),
    "name": lambda row: sort_key(row["name"], get_language()),
    "risk": lambda row: row["risk"]["rank"],
    "today": lambda row: row["today"]["place"] if row["today"]["band"] else None,
    **hybrid.SORTS,
}


@dataclass(frozen=True)
class Query:
    search: str = ""
    item: str = ""
    show: str = ""
    """A key of FILTERS, or empty for all."""
    sort: str = DEFAULT_SORT
    """A key of SORTS, with "-" before it to reverse."""
    band: str = ""
    """The key of today's band."""

    @classmethod
    def from_parameters(cls, parameters: Mapping[str, Any]) -> "Query":
        """An unknown filter or order is passed over, as an old bookmark may hold one."""
        show, sort = parameters.get("show", ""), parameters.get("sort", "")
        return cls(
            search=parameters.get("q", "").strip()[: limits.NAME_LENGTH],
            item=parameters.get("item", ""),
            show=show if show in FILTERS else "",
            sort=sort if sort.removeprefix("-") in SORTS else DEFAULT_SORT,
            band=parameters.get("band", ""),
        )

    @property
    def narrows(self) -> bool:
        return bool(self.search or self.item or self.show or self.band)


def columns(query: Query) -> dict[str, dict[str, str]]:
    """For each column's heading: its aria-sort, and the order that a click asks for."""
    directions = {key: {key: "ascending", f"-{key}": "descending"} for key in SORTS}
    return {
        key: {"direction": own.get(query.sort, ""), "sort": f"-{key}" if query.sort == key else key}
        for key, own in directions.items()
    }


def select_rows(rows: Sequence[Row], query: Query) -> list[Row]:
    """Rows without a value to sort by go last, in either direction."""
    if query.item:
        rows = [row for row in rows if item_label(row) == query.item]
    if query.show:
        rows = list(filter(FILTERS[query.show], rows))
    if query.band:
        rows = [row for row in rows if row["today"]["band"] == query.band]
    if query.search:
        finds = search(query.search)
        rows = [row for row in rows if finds(row["ref"], row["name"], row["item"])]

    key = SORTS[query.sort.removeprefix("-")]
    keyed = [(key(row), row) for row in in_order_of_work(rows)]
    valued = [pair for pair in keyed if pair[0] is not None]
    valued.sort(key=lambda pair: pair[0], reverse=query.sort.startswith("-"))
    return [row for _value, row in valued] + [row for value, row in keyed if value is None]


def item_label(row: Row) -> str:
    """On one line and of bounded length, since it has to survive a form and an address."""
    return " ".join(row["item"].split())[: limits.NAME_LENGTH].strip()


def items_of(rows: Sequence[Row]) -> list[str]:
    language = get_language()
    return sorted({item_label(row) for row in rows} - {""}, key=lambda i: sort_key(i, language))
