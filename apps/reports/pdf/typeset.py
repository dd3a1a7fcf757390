"""From a table to lines of text in columns of a width."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import nlargest
from itertools import groupby
from math import sqrt

from django_stubs_ext import StrOrPromise

from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Tone, in_words
from apps.reports.palette import TONES
from apps.reports.pdf.text import width_of, wrap

Line = tuple[str, Tone]

PADDING = 0.42
"""Beside a cell's text, in font sizes."""
_WIDEST_LABEL = 17
_NARROWEST_TEXT = 7
_NARROWEST = {Kind.NUMBER: 1.3, Kind.SCORE: 3.2, Kind.DATE: 5.6}  # room to write in by hand
_CENTRED = (Kind.NUMBER, Kind.SCORE, Kind.ROUGH, Kind.SHARE)


@dataclass(frozen=True)
class SetRow:
    cells: Sequence[Sequence[Line]]
    urgent: bool = False
    repeated: int = 0

    @property
    def lines(self) -> int:
        return max(map(len, self.cells))


@dataclass(frozen=True)
class _Claim:
    """What a column asks of the page's width, in font sizes."""

    need: float
    appetite: float = 0
    enough: float = 0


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
        titles = ([table.columns[index].title for index in place] for place in places)
        self.header = SetRow(
            [self._wrapped(_heading(each), w) for each, w in zip(titles, self.widths, strict=True)]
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
        """Each column gets what it needs, and text shares the rest by how much there is of it."""
        claims = [self._claim(index, box / self.size) for index in range(len(self.columns))]
        widths = [claim.need for claim in claims]
        hungry = {index for index, claim in enumerate(claims) if claim.appetite}
        while hungry and (spare := width / self.size - sum(widths)) > 0.01:
            total = sum(claims[index].appetite for index in hungry)
            for index in list(hungry):
                widths[index] += spare * claims[index].appetite / total
                if widths[index] >= claims[index].enough:
                    widths[index] = claims[index].enough
                    hungry.remove(index)
        if len(widths) == 2:  # a label stays close to its value
            widths[1] = max(widths[1], width / self.size - widths[0])
        return [each * width / sum(widths) for each in widths]

    def _claim(self, index: int, box: float) -> _Claim:
        column, padding = self.columns[index], 2 * PADDING
        words = str(column.title).split() or [""]
        need = min(max(width_of(word, 1, bold=True) for word in words), _WIDEST_LABEL)
        paragraphs = [line for row in self.rows for line in row.cells[index]]
        longest = nlargest(20, set(paragraphs), key=lambda line: (len(line[0]), line))
        widest = max((width_of(text[:200], 1, TONES[tone][1]) for text, tone in longest), default=0)
        if column.kind is Kind.TEXT:
            need = max(need, _NARROWEST_TEXT)
            letters = sum(len(text) for text, _tone in paragraphs) / len(self.rows)
            return _Claim(need + padding, sqrt(letters + 1), max(need, widest) + padding)
        most = _WIDEST_LABEL if len(self.columns) < 10 else _WIDEST_LABEL / 2
        least = box if column.kind is Kind.BOX else _NARROWEST.get(column.kind, 0)
        return _Claim(max(need, least, min(widest, most)) + padding)


def _heading(titles: Sequence[StrOrPromise]) -> list[Line]:
    first, *beneath = map(str, titles)
    named = [title for title in beneath if title] if len(beneath) <= 2 else []
    return [(first, "strong"), *((title, "muted") for title in named)]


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
