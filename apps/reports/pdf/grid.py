"""A table that runs over pages under a repeated header.

reportlab's Table needs a Paragraph for each cell and lays the whole remainder out again on
each page, which is far too slow for thousands of rows.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from itertools import accumulate
from typing import Any, Self

from reportlab.platypus import Flowable

from apps.reports.palette import ACCENT, DANGER, FILLS, MUTED, RULE, SHADE, TONES
from apps.reports.pdf.blocks import draw_picture
from apps.reports.pdf.text import (
    BOLD,
    CONDENSED,
    REGULAR,
    parsed_colour,
    shortened,
    width_of,
    write,
)
from apps.reports.pdf.typeset import LEADING, PADDING, PICTURE, PICTURE_HEIGHT, SetRow, Typeset
from apps.reports.pictures import SMALL
from apps.reports.subject import Photos

_LONGEST_UNBROKEN_ROW = 25  # lines
_LONGEST_UNBROKEN_TABLE = 12  # rows


class Grid(Flowable):
    def __init__(
        self,
        typeset: Typeset,
        *,
        least_height: float = 0,
        ruled: bool = True,
        headed: bool = True,
        whole: bool = True,
        on_rows: Callable[[int], None] = lambda count: None,
        photos: Photos | None = None,
    ) -> None:
        """With `whole`, a short table is kept on one page."""
        super().__init__()
        self.typeset, self.on_rows, self.whole = typeset, on_rows, whole
        self.photos = photos
        self.least_height, self.ruled, self.headed = least_height, ruled, headed
        self.leading, self.margin = typeset.size * LEADING, typeset.size * 0.45
        self.edges = [0.0, *accumulate(typeset.widths)]
        self.rows: list[SetRow] = []  # wrapped so far
        self.waiting = range(len(typeset.rows))

    @property
    def group_height(self) -> float:
        return self.leading + self.margin if self.typeset.groups else 0

    @property
    def header_height(self) -> float:
        lines = self.typeset.header.lines
        return self.group_height + lines * self.leading + 2 * self.margin if self.headed else 0

    @property
    def opening_height(self) -> float:
        """What must fit under a heading for it not to stand alone at the foot of a page."""
        is_short = self.whole and len(self.waiting) <= _LONGEST_UNBROKEN_TABLE
        rows = (
            self.typeset.row(index) for index in (self.waiting if is_short else self.waiting[:2])
        )
        most = _LONGEST_UNBROKEN_ROW * self.leading + 2 * self.margin
        return self.header_height + min(sum(map(self.height_of, rows)), most)

    def height_of(self, row: SetRow) -> float:
        return max(max(row.lines, 1) * self.leading + 2 * self.margin, self.least_height)

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        """Stops measuring once the page is overfull, since then it will be split anyway."""
        self.height = self.header_height + sum(map(self.height_of, self.rows))
        while self.waiting and self.height <= room:
            self.rows.append(self.typeset.row(self.waiting[0]))
            self.waiting = self.waiting[1:]
            self.height += self.height_of(self.rows[-1])
        return self.edges[-1], self.height + len(self.waiting)

    def split(self, width: float, room: float) -> list[Self]:
        self.wrap(width, room)
        room -= self.header_height
        here, rest = [], list(self.rows)
        while rest and self.height_of(rest[0]) <= room:
            room -= self.height_of(rest[0])
            here.append(rest.pop(0))
        lines = int((room - 2 * self.margin) / self.leading)
        while rest and lines > 0 and any(("", PICTURE) in c[lines:][:1] for c in rest[0].cells):
            lines -= 1  # a page does not end inside a photo
        if rest and rest[0].lines > _LONGEST_UNBROKEN_ROW and lines >= 4:
            row = rest[0]
            here.append(replace(row, cells=[cell[:lines] for cell in row.cells]))
            rest[0] = replace(row, cells=[cell[lines:] for cell in row.cells])
        if not here:
            return []
        rest[:1] = [row.opening_a_page() for row in rest[:1]]
        return [self._part(here, range(0)), self._part(rest, self.waiting)]

    def _part(self, rows: list[SetRow], waiting: range) -> Self:
        part = copy(self)
        part.__dict__.pop("_postponed", None)  # reportlab's mark on what was moved to a new page
        part.rows, part.waiting = rows, waiting
        return part

    def draw(self) -> None:
        canvas, top = self.canv, self.height - self.header_height
        if self.headed:
            self._draw_header(top)
        tops = list(accumulate((-self.height_of(row) for row in self.rows), initial=top))
        canvas.setLineWidth(0.4)
        canvas.setStrokeColor(RULE)
        canvas.setFillColor(DANGER)
        for index, row in enumerate(self.rows):
            shared = self.rows[index + 1].repeated if index + 1 < len(self.rows) else 0
            canvas.line(self.edges[shared], tops[index + 1], self.edges[-1], tops[index + 1])
            if row.urgent:
                canvas.rect(-2, tops[index + 1], 2, self.height_of(row), stroke=0, fill=1)
        if self.ruled:
            canvas.lines([(x, 0, x, top) for x in self.edges])
        self._draw_fills(tops)
        self._draw_text(self.rows, tops)
        self.on_rows(len(self.rows))

    def _draw_fills(self, tops: Sequence[float]) -> None:
        """Behind each line that names a band, and the photos."""
        for row, top in zip(self.rows, tops, strict=False):
            first = top - (self.height_of(row) - row.lines * self.leading) / 2
            for index, cell in enumerate(row.cells):
                for number, (line, tone) in enumerate(cell, start=1):
                    if tone == PICTURE and line and self.photos:
                        size, upper = self.typeset.size, first - (number - 0.6) * self.leading
                        left = self.edges[index] + PADDING * size
                        room = self.edges[index + 1] - PADDING * size - left, PICTURE_HEIGHT * size
                        draw_picture(self.canv, self.photos(line), SMALL, (left, upper), room)
                    elif tone in FILLS:
                        left, right = self.edges[index] + 1, self.edges[index + 1] - 1
                        box = (left, first - number * self.leading, right - left, self.leading)
                        self.canv.setFillColor(parsed_colour(FILLS[tone]))
                        self.canv.rect(*box, stroke=0, fill=1)

    def _draw_header(self, bottom: float) -> None:
        canvas, size = self.canv, self.typeset.size
        canvas.setFillColor(SHADE)
        canvas.rect(0, bottom, self.edges[-1], self.header_height, stroke=0, fill=1)
        canvas.setStrokeColor(ACCENT)
        canvas.setLineWidth(0.8)
        canvas.line(0, bottom, self.edges[-1], bottom)
        canvas.setLineWidth(0.3)
        under = self.height - self.group_height
        for title, left, right in self.typeset.groups:
            label = shortened(title, right - left, size)
            write(canvas, (left + right) / 2, under + size * 0.35, label, size, MUTED, anchor=0.5)
            canvas.line(left + 2, under, right - 2, under)
        self._draw_text([self.typeset.header], [under])

    def _draw_text(self, rows: Sequence[SetRow], tops: Sequence[float]) -> None:
        size, text = self.typeset.size, self.canv.beginText()
        text.setHorizScale(CONDENSED * 100)
        current = None
        for row, top in zip(rows, tops, strict=False):
            spare = self.height_of(row) - row.lines * self.leading
            first = top - size * 0.95 - (self.margin if row is self.typeset.header else spare / 2)
            for index, cell in enumerate(row.cells):
                previous = None
                for number, (line, tone) in enumerate(cell):
                    if tone == PICTURE:
                        previous = None
                        continue
                    if tone != current:
                        current = tone
                        self._set_tone(text, tone)
                    if (x := self._start_of(line, index, TONES[tone][1])) != previous:
                        text.setTextOrigin(previous := x, first - number * self.leading)
                    text.textLine(line)
        self.canv.drawText(text)

    def _set_tone(self, text: Any, tone: str) -> None:
        colour, bold = TONES[tone]
        text.setFont(BOLD if bold else REGULAR, self.typeset.size, self.leading)
        text.setFillColor(parsed_colour(colour))

    def _start_of(self, line: str, index: int, bold: bool) -> float:
        size, left = self.typeset.size, self.edges[index]
        if self.typeset.centred[index]:
            return (left + self.edges[index + 1] - width_of(line, size, bold)) / 2
        return left + PADDING * size
