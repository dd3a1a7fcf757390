from bisect import bisect_right
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

Row = dict[int, str]


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    """Only the cells that hold something, as trimmed text. Rows and columns count from 0."""

    name: str
    rows: dict[int, Row]
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    formatted: dict[tuple[int, int], str] = field(default_factory=dict)
    """By row and column: numbers as their formats show them."""

    @cached_property
    def _merges_by_column(self) -> dict[int, list[Merge]]:
        columns = defaultdict(list)
        for merge in sorted(self.merges):
            columns[merge.left].append(merge)
        return dict(columns)

    def merge_at(self, row: int, column: int) -> Merge | None:
        """The merge that starts in this column and covers this row."""
        merges = self._merges_by_column.get(column)
        if not merges:
            return None
        index = bisect_right(merges, row, key=lambda merge: merge.top) - 1
        return merges[index] if index >= 0 and merges[index].bottom >= row else None

    def own(self, row: int, column: int) -> str:
        return self.rows.get(row, {}).get(column, "")

    def shown(self, row: int, column: int) -> str:
        """The cell's own text, or that of a merge which reaches down over it."""
        merge = self.merges and self.merge_at(row, column)
        return (merge and self.own(merge.top, column)) or self.own(row, column)

    def displayed(self, row: int, column: int) -> str:
        """As `shown`, but a number has its format: 1.10, R-005 or 100%."""
        merge = self.merge_at(row, column)
        text = self.formatted.get((merge.top if merge else row, column))
        return text or self.shown(row, column)

    def last_column_of(self, row: int, column: int) -> int:
        merge = self.merge_at(row, column)
        return merge.right if merge else column


@dataclass
class Workbook:
    format: str
    sheets: list[Sheet]
    encoding: str = ""
    encoding_is_guessed: bool = False
    delimiter: str = ""


def letter(column: int) -> str:
    return xl_col_to_name(column)


def address(row: int, column: int) -> str:
    return f"{letter(column)}{row + 1}"
