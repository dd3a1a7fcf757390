"""From a table to lines of text in columns of a width."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from heapq import nlargest
from itertools import groupby
from math import ceil, sqrt
from typing import Final

from django_stubs_ext import StrOrPromise

from apps.reports.content.tables import (
    Cell,
    Column,
    Kind,
    Marked,
    Picture,
    Row,
    Table,
    Tone,
    in_words,
)
from apps.reports.palette import TONES
from apps.reports.pdf.text import NO_BREAK, width_of, wrap

Line = tuple[str, Tone]

PADDING = 0.42
"""Beside a cell's text, in font sizes."""
LEADING = 1.25
PICTURE: Final = "picture"
"""The tone of a line that holds a photo's SHA-256, and of the empty ones that make room for it."""
PICTURE_HEIGHT = 10
_NARROWEST_PICTURE = 12
_WIDEST_LABEL = 17
_NARROWEST_TEXT = 7
_ROOM_FOR_A_NOTE = 14
_NARROWEST = {Kind.NUMBER: 1.3, Kind.SCORE: 3.2, Kind.DATE: 5.6}  # room to write in by hand
_CENTRED = (Kind.NUMBER, Kind.SCORE, Kind.ROUGH, Kind.SHARE, Kind.BOX)


@dataclass(frozen=True)
class SetRow:
    cells: Sequence[Sequence[Line]]
    urgent: bool = False
    repeated: int = 0
    key: tuple[int, Sequence[Line]] | None = None
    """The cell that names the row, and its place."""

    def opening_a_page(self) -> "SetRow":
        """What goes on from the page before still says whose it is."""
        if self.key is None or self.cells[self.key[0]]:
            return self
        index, name = self.key
        return replace(self, cells=[*self.cells[:index], name, *self.cells[index + 1 :]])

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
        places: list[list[int]] = []
        for index, column in enumerate(table.columns):
            if column.beneath:
                places[-1].append(index)
            elif not column.optional or any(r.cells[index] not in (None, "") for r in table.rows):
                places.append([index])
        self.columns = [table.columns[place[0]] for place in places]
        self.centred = [column.kind in _CENTRED for column in self.columns]
        self.rows = [_merged(row, table.columns, places) for row in table.rows]
        claims = [self._claim(index, box / size) for index in range(len(self.columns))]
        # Smaller type, rather than a number broken over two lines.
        self.size = min(size, width / sum(claim.need for claim in claims))
        self.widths = [each * self.size for each in _share_out(claims, width / self.size)]
        titles = ([table.columns[index].title for index in place] for place in places)
        self.titles = list(map(_heading, titles))
        self.header = SetRow(list(map(self._wrapped, self.titles, self.widths)))
        self.groups = list(self._groups())

    def row(self, index: int) -> SetRow:
        row = self.rows[index]
        cells = [self._wrapped(*pair) for pair in zip(row.cells, self.widths, strict=True)]
        key = row.key and (row.key[0], self._wrapped(row.key[1], self.widths[row.key[0]])[:2])
        return SetRow(cells, row.urgent, row.repeated, key)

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
            for line in (
                (text, *[""] * ceil(PICTURE_HEIGHT / LEADING))
                if tone == PICTURE
                else wrap(text, room, self.size, TONES[tone][1])
            )
        ]

    def _claim(self, index: int, box: float) -> _Claim:
        column, padding = self.columns[index], 2 * PADDING
        most = _WIDEST_LABEL if len(self.columns) < 10 else _WIDEST_LABEL / 2
        words = str(column.title).split() or [""]
        need = min(max(width_of(word, 1, bold=True) for word in words), most)
        paragraphs = [line for row in self.rows for line in row.cells[index]]
        if any(tone == PICTURE for _text, tone in paragraphs):
            paragraphs = [line for line in paragraphs if line[1] != PICTURE]
            need = max(need, _NARROWEST_PICTURE)
        measured: Iterable[Line] = set(paragraphs)
        if column.kind is Kind.TEXT:
            measured = nlargest(20, measured, key=lambda line: (len(line[0]), line))
        widest = max((width_of(s[:200], 1, TONES[tone][1]) for s, tone in measured), default=0)
        if column.kind is Kind.TEXT:
            need = max(need, _NARROWEST_TEXT if paragraphs or not box else _ROOM_FOR_A_NOTE)
            letters = sum(len(text) for text, _tone in paragraphs) / len(self.rows)
            return _Claim(need + padding, sqrt(letters + 1), max(need, widest) + padding)
        least = box if column.kind is Kind.BOX else _NARROWEST.get(column.kind, 0)
        widest = widest if column.kind in _CENTRED else min(widest, most)
        return _Claim(max(need, least, widest) + padding)


def _share_out(claims: Sequence[_Claim], width: float) -> list[float]:
    """Each column gets what it needs, and text shares the rest by how much there is of it."""
    widths = [claim.need for claim in claims]
    if len(widths) == 2:  # a label stays close to its value
        return [widths[0] + 1.5, width - widths[0] - 1.5]
    hungry = {index for index, claim in enumerate(claims) if claim.appetite}
    while hungry and (spare := width - sum(widths)) > 0.01:
        total = sum(claims[index].appetite for index in hungry)
        for index in list(hungry):
            widths[index] += spare * claims[index].appetite / total
            if widths[index] >= claims[index].enough:
                widths[index] = claims[index].enough
                hungry.remove(index)
    return [each * width / sum(widths) for each in widths]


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
    keys = (
        (number, list(_paragraphs(row.cells[place[0]], columns[place[0]])))
        for number, place in enumerate(places[:2])
        if columns[place[0]].kind is Kind.LABEL
    )
    repeated = sum(place[0] < row.repeated for place in places)
    return SetRow(cells, row.urgent, repeated, next(keys, None))


def _paragraphs(cell: Cell, column: Column) -> Iterator[Line]:
    lead = f"{column.title}: " if column.beneath and column.title else ""
    for value in cell if isinstance(cell, list) else [cell]:
        if isinstance(value, Picture):
            yield value.sha256, PICTURE
        elif text := in_words(value, column.kind):
            if isinstance(value, date):
                text = text.replace(" ", NO_BREAK)
            usual: Tone = "muted" if column.beneath else "plain"
            yield lead + text, value.tone if isinstance(value, Marked) else usual
