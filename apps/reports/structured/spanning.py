"""A grid whose shared cells run down over several rows, and start again on each page."""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, Self

from apps.reports.content.tables import Row
from apps.reports.palette import ACCENT, FILLS, MUTED, RULE, TONES, WHITE
from apps.reports.pdf.grid import Grid
from apps.reports.pdf.text import CONDENSED, parsed_colour, shortened, write
from apps.reports.pdf.typeset import Line, Typeset
from apps.reports.structured.sheet import Sheet

_LONGEST_UNBROKEN_CELL = 25  # lines
_LONGEST_REMINDER = 20  # lines


@dataclass
class _Box:
    """A cell as it stands on one page, measured down from the headings."""

    column: int
    lines: Sequence[Line]
    top: float
    bottom: float = 0


@dataclass(frozen=True)
class _Place:
    """Where a page starts."""

    row: int = 0
    cells: Sequence[Sequence[Line]] = ()
    """What each column held last, in full."""
    rest: dict[int, Sequence[Line]] = field(default_factory=dict)
    """By column, if the row is broken over pages: the lines still to print."""


class SpanningGrid(Grid):
    def __init__(
        self, sheet: Sheet, width: float, size: float, on_rows: Callable[[int], None]
    ) -> None:
        table = sheet.table
        once = [
            Row([None if shared else cell for cell, shared in zip(row.cells, flags, strict=True)])
            for row, flags in zip(table.rows, sheet.continued, strict=True)
        ]
        super().__init__(Typeset(replace(table, rows=once), width, size), on_rows=on_rows)
        places = [n for n, column in enumerate(table.columns) if not column.beneath]
        self.continued = [[flags[n] for n in places] for flags in sheet.continued]
        self.start = self.end = _Place()
        self.boxes: list[_Box] = []
        self.room: float | None = None
        self.is_one_page = False

    @property
    def group_height(self) -> float:
        return self.leading + 2 * self.margin

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        if not self.is_one_page and room != self.room:
            self.room = room
            self.boxes, self.end = self._fill(room - self.header_height - 1)
        self.height = self.header_height + max((box.bottom for box in self.boxes), default=0)
        fits = self.is_one_page or self.end.row == len(self.continued)
        return self.edges[-1], self.height if fits else room + 1

    def split(self, width: float, room: float) -> list[Self]:
        self.wrap(width, room)
        if not self.boxes:
            return []
        here, rest = copy(self), copy(self)
        here.is_one_page, rest.start, rest.room = True, self.end, None
        rest.__dict__.pop("_postponed", None)  # reportlab's mark on what was moved to a new page
        return [here, rest]

    def _needs(self, lines: Sequence[Line]) -> float:
        return max(len(lines), 1) * self.leading + 2 * self.margin

    def _fill(self, room: float) -> tuple[list[_Box], _Place]:
        """As many rows as fit with the whole text of every cell that they share."""
        boxes: list[_Box] = []
        open_boxes: dict[int, _Box] = {}
        place, top = self.start, 0.0
        while place.row < len(self.continued):
            cells, starting = self._starting(place, opens_page=not boxes)
            most = int((room - top - 2 * self.margin) / self.leading)
            longest = max([1, *map(len, starting.values())])
            if longest > most and (longest <= _LONGEST_UNBROKEN_CELL or most < _LONGEST_REMINDER):
                break
            for column, lines in starting.items():
                boxes.append(box := _Box(column, lines[:most], top))
                open_boxes[column] = box
            if longest > most:
                rest = {n: lines[most:] for n, lines in starting.items() if lines[most:]}
                place = _Place(place.row, cells, rest)
                break
            place = _Place(place.row + 1, cells)
            goes_on = self.continued[place.row] if place.row < len(self.continued) else None
            ending = [box for n, box in open_boxes.items() if not (goes_on and goes_on[n])]
            top = self._close(ending, top + self._needs([]))
        self._close(list(open_boxes.values()), top)
        return boxes, place

    def _starting(
        self, place: _Place, *, opens_page: bool
    ) -> tuple[Sequence[Sequence[Line]], dict[int, Sequence[Line]]]:
        """The row's cells in full, and by column the lines of those that start a box here."""
        if place.rest:
            named = {n: _reminder(cell) for n, cell in enumerate(place.cells)}
            return place.cells, named | place.rest
        shared, own = self.continued[place.row], self.typeset.row(place.row).cells
        cells = [place.cells[n] if shared[n] else cell for n, cell in enumerate(own)]
        return cells, {
            n: _reminder(cell) if shared[n] else cell
            for n, cell in enumerate(cells)
            if opens_page or not shared[n]
        }

    def _close(self, boxes: Sequence[_Box], least: float) -> float:
        bottom = max([least, *(box.top + self._needs(box.lines) for box in boxes)])
        for box in boxes:
            box.bottom = bottom
        return bottom

    def draw(self) -> None:
        canvas, edges, top = self.canv, self.edges, self.height - self.header_height
        self._draw_header(top)
        canvas.setLineWidth(0.4)
        canvas.setStrokeColor(RULE)
        canvas.lines([(x, 0, x, self.height - self.group_height) for x in edges])
        canvas.lines([(edges[a], top - y, edges[b], top - y) for y, a, b in self._rules()])
        canvas.setStrokeColor(MUTED)
        canvas.lines([(x, 0, x, top) for _title, *sides in self.typeset.groups for x in sides])
        self._draw_bands()
        self._draw_boxes(top)
        self.on_rows(self.end.row - self.start.row)

    def _rules(self) -> Iterator[tuple[float, int, int]]:
        """Under the boxes: how far down, and between which edges. Neighbours share a stroke."""
        ends = sorted((box.bottom, box.column) for box in self.boxes)
        first = ends[0][1]
        for (y, column), following in zip(ends, [*ends[1:], (0, 0)], strict=True):
            if following != (y, column + 1):
                yield y, first, column + 1
                first = following[1]

    def _draw_bands(self) -> None:
        canvas, size, under = self.canv, self.typeset.size, self.height - self.group_height
        for title, left, right in self.typeset.groups:
            canvas.setFillColor(ACCENT)
            canvas.rect(left + 0.5, under, right - left - 1, self.group_height, stroke=0, fill=1)
            label = shortened(title, right - left - 2, size, bold=True)
            y = under + self.margin + size * 0.3
            write(canvas, (left + right) / 2, y, label, size, WHITE, bold=True, anchor=0.5)

    def _draw_header(self, bottom: float) -> None:
        """Without the plain grid's labels, which the bands would only cover."""
        plain = copy(self)
        plain.typeset = copy(self.typeset)
        plain.typeset.groups = []
        Grid._draw_header(plain, bottom)

    def _draw_boxes(self, top: float) -> None:
        text: Any = self.canv.beginText()
        text.setHorizScale(CONDENSED * 100)
        current = None
        for box in self.boxes:
            left, right = self.edges[box.column : box.column + 2]
            previous = None
            for number, (line, tone) in enumerate(box.lines):
                y = top - box.top - self.margin - number * self.leading
                if tone in FILLS:
                    self.canv.setFillColor(parsed_colour(FILLS[tone]))
                    area = (left + 1, y - self.leading, right - left - 2, self.leading)
                    self.canv.rect(*area, stroke=0, fill=1)
                if tone != current:
                    self._set_tone(text, current := tone)
                if (x := self._start_of(line, box.column, TONES[tone][1])) != previous:
                    text.setTextOrigin(previous := x, y - self.typeset.size * 0.95)
                text.textLine(line)
        self.canv.drawText(text)


def _reminder(lines: Sequence[Line]) -> Sequence[Line]:
    """Of a cell that was printed in full before. A very long one would fill every page."""
    if len(lines) <= _LONGEST_REMINDER:
        return lines
    return [*lines[: _LONGEST_REMINDER - 1], ("…", "muted")]
