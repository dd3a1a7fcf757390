"""From a table to lines of text in columns of a width."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from math import sqrt

from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Tone, in_words
from apps.reports.palette import TONES
from apps.reports.pdf.text import width_of, wrap

Line = tuple[str, Tone]

PADDING = 0.42
"""Beside a cell's text, in font sizes."""
_WIDEST_LABEL = 17
_NARROWEST_TEXT = 7
_CENTRED = (Kind.NUMBER, Kind.SCORE, Kind.ROUGH, Kind.SHARE)


@dataclass(frozen=True)
class SetRow:
    cells: Sequence[Sequence[Line]]
    urgent: bool = False
    repeated: int = 0

    @property
    def lines(self) -> int:
        return max(map(len, self.cells))


class Typeset:
    """Only the widths are settled at once; `row` wraps a row when its page comes up."""

    def __init__(self, table: Table, width: float, size: float, *, box: float = 0) -> None:
        """`box` is the width of a column that is filled in by hand."""
        self.size = size
        places: list[list[int]] = []
        for index, column in enumerate(table.columns):
            if column.beneath:
                places[-1].append(index)
            elif not column.optional or any(r.cells[index] not in (None, "") for r in table.rows):
                places.append([index])
        self.columns = [table.columns[place[0]] for place in places]
        self.centred = [column.kind in _CENTRED for column in self.columns]
        self.rows = [_merged(row, table.columns, places) for row in table.rows]
        self.widths = self._share_out(width, box)
        self.header = SetRow(
            [self._wrapped([(str(c.title), "strong")], w) for c, w in self._with_widths()]
        )
        self.groups = list(self._groups())

    def row(self, index: int) -> SetRow:
        row = self.rows[index]
        cells = [self._wrapped(*pair) for pair in zip(row.cells, self.widths, strict=True)]
        return SetRow(cells, row.urgent, row.repeated)

    def _with_widths(self) -> Iterator[tuple[Column, float]]:
        return zip(self.columns, self.widths, strict=True)

    def _groups(self) -> Iterator[tuple[str, float, float]]:
        """Each shared heading with its left and right edge."""
        left = 0.0
        for group, members in groupby(self._with_widths(), key=lambda pair: pair[0].group):
            right = left + sum(width for _column, width in members)
            if group:
                yield group, left, right
            left = right

    def _wrapped(self, paragraphs: Sequence[Line], width: float) -> list[Line]:
        room = width - 2 * PADDING * self.size
        return [
            (line, tone)
            for text, tone in paragraphs
            for line in wrap(text, room, self.size, TONES[tone][1])
        ]

    def _share_out(self, width: float, box: float) -> list[float]:
        """Each column gets what it needs; text shares the rest by how much there is of it."""
        needs, appetites = [], []
        for index, column in enumerate(self.columns):
            words = str(column.title).split() or [""]
            need = min(max(width_of(word, 1, bold=True) for word in words), _WIDEST_LABEL)
            paragraphs = [line for row in self.rows for line in row.cells[index]]
            appetite = 0.0
            if column.kind is Kind.TEXT:
                need = max(need, _NARROWEST_TEXT)
                letters = sum(len(text) for text, _tone in paragraphs) / max(len(self.rows), 1)
                appetite = sqrt(letters + 1)
            else:
                widths = (width_of(text[:80], 1, TONES[tone][1]) for text, tone in set(paragraphs))
                widest = _WIDEST_LABEL if len(self.columns) < 10 else _WIDEST_LABEL / 2
                need = max(need, min(max(widths, default=0), widest))
                need = max(need, {Kind.DATE: 5.6, Kind.BOX: box / self.size}.get(column.kind, 0))
            needs.append((need + 2 * PADDING) * self.size)
            appetites.append(appetite)
        spare = width - sum(needs)
        if spare < 0 or not any(appetites):
            return [need * width / sum(needs) for need in needs]
        # With room to spare, the narrow columns get some air too.
        air = min(spare / 8 / len(needs), 3 * self.size) if spare > width / 3 else 0
        air *= 1 if len(needs) > 15 else 2.5
        spare -= air * len(needs)
        return [n + air + spare * a / sum(appetites) for n, a in zip(needs, appetites, strict=True)]


def _merged(row: Row, columns: Sequence[Column], places: Sequence[Sequence[int]]) -> SetRow:
    """Each cell as paragraphs, with those of the columns that go beneath it."""
    cells = [
        [line for index in place for line in _paragraphs(row.cells[index], columns[index])]
        if place[0] >= row.repeated
        else []
        for place in places
    ]
    return SetRow(cells, row.urgent, sum(place[0] < row.repeated for place in places))


def _paragraphs(cell: Cell, column: Column) -> Iterator[Line]:
    lead = f"{column.title}: " if column.beneath and column.title else ""
    for value in cell if isinstance(cell, list) else [cell]:
        if text := in_words(value, column.kind):
            usual: Tone = "muted" if column.beneath else "plain"
            yield lead + text, value.tone if isinstance(value, Marked) else usual
