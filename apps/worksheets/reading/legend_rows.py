"""Points out rated rows that may be a legend. They stay in, since one may be a real hazard."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.worksheets.grid.sheet import address
from apps.worksheets.reading import values
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.row_kinds import Record
from apps.worksheets.reading.vocabulary import cell_concepts

_SHORTEST_LADDER = 3
_TITLE_ROWS = 2  # a legend's title, and its own header


class _Rows:
    def __init__(self, layout: Layout, records: list[Record]) -> None:
        self.sheet, self.records = layout.sheet, records
        self.factors = layout.indexes(*layout.factors)
        self.labels = layout.indexes("ref", "item", "name", "effect", "cause")

    def ratings(self, at: int) -> set[float | None]:
        return {values.number(self.sheet.own(at, index)) for index in self.factors}

    def texts(self, at: int) -> list[str]:
        shown = (self.sheet.shown(at, index) for index in self.labels)
        return [text for text in shown if text and not text.isdecimal()]

    def suspects(self) -> Iterator[int]:
        firsts = [record.rows[0] for record in self.records]
        yield from (at for at in firsts if self._names_a_level(at))
        yield from self._closing_ladder(firsts)
        yield from self._block_apart(firsts)

    def _level(self, at: int) -> float | None:
        """The one number that stands in every rating column."""
        ratings = self.ratings(at)
        return ratings.pop() if len(ratings) == 1 and len(self.factors) > 1 else None

    def _names_a_level(self, at: int) -> bool:
        texts = self.texts(at)
        return bool(texts) and all(
            (len(text) > 2 and values.is_rating_word(text)) or "legend" in cell_concepts(text)
            for text in texts
        )

    def _closing_ladder(self, firsts: list[int]) -> list[int]:
        """The last rows, where they go through levels as 1 1 1, 5 5 5, 10 10 10 do."""
        ladder: dict[float, int] = {}
        for at in reversed(firsts):
            level = self._level(at)
            if level is None or level in ladder:
                break
            ladder[level] = at
        is_ordered = list(ladder) in (sorted(ladder), sorted(ladder, reverse=True))
        return list(ladder.values()) if is_ordered and len(ladder) >= _SHORTEST_LADDER else []

    def _block_apart(self, firsts: list[int]) -> list[int]:
        """The rows after the last gap, where they are unlike the table above."""
        start = len(firsts) - 1
        while start > 0 and firsts[start] == self.records[start - 1].rows[-1] + 1:
            start -= 1
        if start <= 0:
            return []
        table, block = firsts[:start], firsts[start:]
        gap = range(self.records[start - 1].rows[-1] + 1, block[0])
        above = [self.sheet.rows[at] for at in gap if at in self.sheet.rows][-_TITLE_ROWS:]
        is_titled = any("legend" in cell_concepts(row[min(row)]) for row in above)
        # Two equal ratings are common, so one such row says little.
        is_levels = len(block) + len(self.factors) > 3 and all(map(self._level, block))
        is_bare = all(len(self.texts(at)) < 2 for at in block) and all(
            len(self.texts(at)) > 1 for at in table
        )
        return block if is_titled or is_levels or is_bare else []


def doubt_legend_rows(
    layout: Layout, records: list[Record], choices: Choices, notes: Notes
) -> None:
    rows = _Rows(layout, records)
    for at in sorted(set(rows.suspects()) - {row - 1 for row in choices.keep_rows}):
        if rows.ratings(at) - {None}:
            cells = layout.sheet.rows[at]
            reason = _("This row was read, but may be part of a legend. If so, leave it out.")
            text = f"{reason} “{excerpt(cells[min(cells)])}”"
            notes.doubt("legend_row", text, address(at, min(cells)))
