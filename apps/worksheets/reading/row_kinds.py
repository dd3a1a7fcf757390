"""Tells the rows that are failure modes from headings, footers, guidance and the like."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import TooLarge
from apps.worksheets.grid.sheet import Row, address
from apps.worksheets.reading import values
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.header import header_score
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.vocabulary import FACTORS, cell_concepts, meaning, starts_with

_TEXT_ROLES = ("item", "name", "effect", "cause", "controls", "action")
_GUIDANCE_ROWS = 3


@dataclass
class Record:
    """The rows of one failure mode. Those after the first add actions, effects or controls."""

    rows: list[int]
    section: str = ""


@dataclass
class _Sorter:
    layout: Layout
    choices: Choices
    notes: Notes
    records: list[Record] = field(default_factory=list)
    section: str = ""
    in_another_table: bool = False
    strays: dict[int, Row] = field(default_factory=dict)

    def __post_init__(self) -> None:
        layout, self.sheet = self.layout, self.layout.sheet
        self.ratings = self._indexes(*FACTORS)
        self.texts = self._indexes(*_TEXT_ROLES)
        self.names = self._indexes("name")
        self.identifying = self._indexes("name", "cause")
        self.table = {column.index for column in layout.columns if column.role != "ignore"}
        self.additions = self._indexes("effect", "controls", "action", "taken", "owner", "notes")
        self.placeholders = self._indexes("ref", "rpn", "rpn_after", "status")
        self.items, self.refs = self._indexes("item"), self._indexes("ref")
        top = (row for at, row in self.sheet.rows.items() if at <= layout.band[1])
        self.top_rows = {self._in_table(row) for row in top}
        self.is_exported = layout.project is not None

    def _indexes(self, *roles: str) -> list[int]:
        return [column.index for column in self.layout.having(*roles)]

    def _in_table(self, row: Row) -> frozenset[tuple[int, str]]:
        return frozenset(cell for cell in row.items() if cell[0] in self.table)

    def sort(self) -> list[Record]:
        skip, keep = set(self.choices.skip_rows), set(self.choices.keep_rows)
        for at in self.layout.body:
            row = {c: text for c, text in self.sheet.rows[at].items() if self._counts(c, text)}
            if at + 1 in skip:
                self._skip(at, self.sheet.rows[at], "chosen", _("Left out, as you chose."))
            elif at + 1 in keep:
                self._add(at)
            elif row and self._is_in_another_table(at, row):
                continue
            elif row and (self.is_exported or not self._is_furniture(at, row)):
                self._place(at, row)
        self._attach_strays()
        return self.records

    def _attach_strays(self) -> None:
        """An exported table may have been sorted, so a further action finds its row by ref."""
        if not self.strays:
            return
        by_ref = {self._ref(record.rows[0]): record for record in self.records}
        for at, row in self.strays.items():
            if record := by_ref.get(self._ref(at)):
                record.rows.append(at)
            else:
                self._skip(at, row, "no_failure_mode", _("Has no failure mode, cause or rating."))

    def _ref(self, at: int) -> str:
        return "".join(self.sheet.own(at, index) for index in self.refs)

    def _counts(self, column: int, text: str) -> bool:
        """Unused rows of a form hold a number, zeros and errors."""
        if column not in self.table or column in self.placeholders:
            return False
        return self.is_exported or not (values.is_error(text) or text in ("0", "-", "0.0", "0,0"))

    def _is_rated(self, row: Row) -> bool:
        return any(values.looks_like_rating(row[c]) for c in self.ratings if c in row)

    def _has_numbers(self, row: Row) -> bool:
        return any(values.number(row[c]) is not None for c in self.ratings if c in row)

    def _add(self, at: int) -> None:
        if len(self.records) == limits.FAILURE_MODES:
            raise TooLarge(
                _("The worksheet has more than the limit of %(limit)s failure modes.")
                % {"limit": limits.FAILURE_MODES}
            )
        self.records.append(Record([at], self.section))

    def _skip(self, at: int, row: Row, code: str, reason: str) -> None:
        first = min(row)
        self.notes.skipped(code, f"{reason} “{excerpt(row[first])}”", address(at, first))

    def _is_in_another_table(self, at: int, row: Row) -> bool:
        """From a header that is not this table's, until this table's comes again."""
        if self.is_exported or len(row) < 3 or self._has_numbers(row) or not self._is_header(at):
            return self.in_another_table
        self.in_another_table = not self._is_own_header(row)
        if self.in_another_table:
            self.notes.doubt(
                "second_table",
                _(
                    "A table with other columns starts here and was not read. To read it "
                    "instead, choose this row as the header."
                ),
                address(at, min(row)),
            )
        return self.in_another_table

    def _is_own_header(self, row: Row) -> bool:
        for column in self.layout.having("name", *FACTORS):
            text, parts = row.get(column.index, ""), column.heading.parts
            if not text or text in (*parts, *column.heading.groups):
                continue
            said = meaning(text)
            if column.role == "name" and not said.has("name"):
                return False
            is_another_factor = said.has(*FACTORS, "rpn", strong=True) and not said.has(column.role)
            if is_another_factor or self._is_another_letter(text, parts):
                return False
        return True

    @staticmethod
    def _is_another_letter(text: str, parts: tuple[str, ...]) -> bool:
        return len(text) == 1 and bool(parts) and len(parts[-1]) == 1 and text not in parts

    def _is_header(self, at: int) -> bool:
        row = self.sheet.rows[at]
        # Only a header has words in the rating columns; checking that first keeps this quick.
        worded = [c for c in self.ratings if c in row and not values.term(row[c])]
        return len(worded) > 1 and header_score(row) > 2

    def _is_furniture(self, at: int, row: Row) -> bool:
        for code, reason in self._reasons_to_skip(at, row):
            self._skip(at, row, code, reason)
            return True
        return False

    def _reasons_to_skip(self, at: int, row: Row) -> Iterator[tuple[str, str]]:
        has_numbers = self._has_numbers(row)
        if not has_numbers and self._in_table(self.sheet.rows[at]) in self.top_rows:
            yield "repeated_header", _("Repeats the header or the title.")
        if not has_numbers and self._is_header(at):
            yield "repeated_header", _("Repeats the header or the title.")
        if not self.records and self._numbers_the_columns(at):
            yield "column_numbers", _("Numbers the columns.")
        if not self.records and self._is_guidance(at, row):
            yield "guidance", _("Explains how to fill in the form.")
        if self._is_footer(at, row):
            yield "footer", _("A total or a footer.")
        only_ones = {row.get(index) for index in self.ratings} == {"1"}
        if only_ones and not any(self.sheet.shown(at, index) for index in self.texts):
            yield "unused", _("An unused row of the form, with ratings but no text.")

    def _is_footer(self, at: int, row: Row) -> bool:
        whole = self.sheet.rows[at]
        first = min(whole)
        words = [text for index, text in row.items() if index in self.texts]
        if len(words) == 1 and "footer" in cell_concepts(words[0]):
            return True
        if not words and "footer" in cell_concepts(whole[first]):
            return True
        # "Total loss of power" is a failure mode, but "Approved by: …" is not.
        label = row[min(row)]
        is_labelled = ":" in label or not any(index in row for index in self.names)
        return is_labelled and not self._is_rated(row) and starts_with(label, "footer")

    def _numbers_the_columns(self, at: int) -> bool:
        row = self.sheet.rows[at]
        numbers = [values.plain_number(text.strip("()[]-.")) for text in row.values()]
        counted = [number for number in numbers if number is not None]
        rising = counted == sorted(set(counted)) and len(counted) >= max(4, 0.8 * len(row))
        return rising and all(len(row.get(index, "")) < 5 for index in self.names)

    def _is_guidance(self, at: int, row: Row) -> bool:
        if at not in self.layout.body[:_GUIDANCE_ROWS]:
            return False
        texts = [text for index, text in row.items() if index in self.texts]
        if any(starts_with(text, "example") for text in islice(self.sheet.rows[at].values(), 3)):
            message = _("This row was read, but may be only an example. If so, leave it out.")
            self.notes.doubt("example", message, address(at, min(row)))
        asking = sum("?" in text or "？" in text or starts_with(text, "guidance") for text in texts)
        if not self._has_numbers(row):
            explained = sum(len(row.get(index, "")) > 15 for index in self.ratings)
            return asking > 1 or (explained > 1 and self.layout.rated_rows > 0)
        if {values.number(row.get(index, "")) for index in self.ratings} != {10}:
            return asking > 2 and asking >= len(texts) - 1
        if not asking:
            self.notes.doubt(
                "all_tens",
                _("The first row is rated 10, 10, 10. If it is only an example, leave it out."),
                address(at, self.ratings[0]),
            )
        return asking > 0

    def _place(self, at: int, row: Row) -> None:
        first = min(row)
        is_alone = len(row) == 1 and not self._is_rated(row)
        spans = self.sheet.last_column_of(at, first)
        is_banner = is_alone and sum(first < index <= spans for index in self.table) > 1
        if not is_banner and (self._is_rated(row) or any(c in row for c in self.identifying)):
            self._add(at)
        elif self.is_exported and self._ref(at) and not self._continues(at, row):
            self.strays[at] = row
        elif is_banner or (is_alone and (first in self.items or first == min(self.table))):
            self.section = row[first]
            self._skip(at, row, "section", _("A heading, not a failure mode."))
        elif self._continues(at, row):
            self.records[-1].rows.append(at)
        else:
            self._skip(at, row, "no_failure_mode", _("Has no failure mode, cause or rating."))

    def _continues(self, at: int, row: Row) -> bool:
        if not self.records or not any(index in row for index in self.additions):
            return False
        first, last = self.records[-1].rows[0], self.records[-1].rows[-1]
        same = all(
            self.sheet.own(at, index) in ("", self.sheet.shown(first, index))
            for index in (*self.items, *self.refs)
        )
        merged = any(self.sheet.shown(at, index) for index in self.names)
        return same and (at == last + 1 or merged)


def sort_rows(layout: Layout, choices: Choices, notes: Notes) -> list[Record]:
    above = [at for at in layout.sheet.rows if at < layout.band[0]]
    if (count := layout.count_rated(above)) and len(layout.having(*FACTORS)) > 2:
        notes.doubt(
            "above_header",
            _("Rows above the header that look rated, and were not read: %(count)s.")
            % {"count": count},
        )
    return _Sorter(layout, choices, notes).sort()
