"""Tells the rows that are failure modes from headings, footers, guidance and the like."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import TooLarge
from apps.worksheets.grid.cells import one_line
from apps.worksheets.grid.sheet import Row, address
from apps.worksheets.reading import values
from apps.worksheets.reading.appendices import could_name_a_hazard, starts_an_appendix
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import CONTROLS, STRUCTURE_ROLES
from apps.worksheets.reading.header import header_score
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.stages import Stages
from apps.worksheets.reading.vocabulary import ALL_FACTORS, cell_concepts, meaning, starts_with

_TEXT_ROLES = ("item", "name", "effect", "cause", *CONTROLS, "action")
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
    in_appendix: bool = False
    guidance: list[Row] = field(default_factory=list)
    strays: dict[int, Row] = field(default_factory=dict)

    def __post_init__(self) -> None:
        layout, self.sheet = self.layout, self.layout.sheet
        self.ratings = layout.indexes(*layout.factors)
        self.texts = layout.indexes(*_TEXT_ROLES)
        self.names = layout.indexes("name")
        self.identifying = layout.indexes("name", "cause")
        self.table = {column.index for column in layout.columns if column.role != "ignore"}
        self.additions = layout.indexes("effect", *CONTROLS, "action", "taken", "owner", "notes")
        self.outline = layout.indexes(*STRUCTURE_ROLES) if layout.is_structured else []
        self.placeholders = layout.indexes("ref", "rpn", "rpn_after", "status")
        self.items, self.refs = layout.indexes("item"), layout.indexes("ref")
        top = (row for at, row in self.sheet.rows.items() if at <= layout.band[1])
        self.top_rows = {self._in_table(row) for row in top}
        self.is_exported = layout.project is not None
        self.has_raters = bool(layout.having("rater"))
        exported = layout.project.parsed.failure_modes if layout.project else ()
        self.exported_refs = {one_line(mode.ref) for mode in exported}
        self.stages = Stages(layout)
        self.rating_headers = {
            column.index: {text for text in column.heading.parts if not text.isdecimal()}
            for column in layout.having(*layout.factors)
        }
        self.has_numbers_for_names = any(
            c.is_numeric and c.variety == 1 and len(c.sample) > 2 for c in layout.having("name")
        )

    def _in_table(self, row: Row) -> frozenset[tuple[int, str]]:
        return frozenset(cell for cell in row.items() if cell[0] in self.table)

    def sort(self) -> list[Record]:
        skip, keep = set(self.choices.skip_rows), set(self.choices.keep_rows)
        for at in self.layout.body:
            row = {c: text for c, text in self.sheet.rows[at].items() if self._counts(c, text)}
            if at + 1 in skip:
                self._skip(at, self.sheet.rows[at], "chosen", _("Left out, as you chose."))
            elif at + 1 in keep or self._is_ordinary(at, row):
                self._add(at)
            elif self._is_in_appendix(at, row):
                self._skip(
                    at,
                    self.sheet.rows[at],
                    "footer",
                    _("Part of a legend or of a revision history."),
                )
            elif row and self._is_in_another_table(at, row):
                continue
            elif row and (self._is_exported_row(at) or not self._is_furniture(at, row)):
                self._place(at, row)
        self._attach_strays()
        for record in self.records if self.layout.further_rows else ():
            record.rows += self.layout.further_rows.get(record.rows[0], ())
        return self.records

    def _is_ordinary(self, at: int, row: Row) -> bool:
        """A short cut for nearly every row: well into the table, worded, and plainly rated."""
        if (
            not (self.records and self.ratings)
            or self.in_another_table
            or self.in_appendix
            or self._repeats_guidance(row)
        ):
            return False
        return (
            all(row.get(index, "").isdecimal() for index in self.ratings)
            and sum(len(row.get(index, "")) > 4 for index in self.identifying) > 1
            and not self.stages.is_rated_again(at, row)
        )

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

    def _is_exported_row(self, at: int) -> bool:
        """Whatever its words. But a total may have been added to an exported table too."""
        ref = self._ref(at)
        return self.is_exported and (
            not self.records or any(map(str.isdecimal, ref)) or one_line(ref) in self.exported_refs
        )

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
        if not self.has_raters:  # their rows are counted once they are joined
            check_count(len(self.records) + 1)
        self.records.append(Record([at], self.section))

    def _skip(self, at: int, row: Row, code: str, reason: str) -> None:
        first = min(row)
        self.notes.skipped(code, f"{reason} “{excerpt(row[first])}”", address(at, first))

    def _is_in_appendix(self, at: int, row: Row) -> bool:
        """From the title of a legend or a revision history, until a rated row or the header."""
        if self.is_exported or not self.records or self.in_another_table:
            return False
        is_rated = bool(self.ratings) and all(
            values.looks_like_rating(row.get(index, "")) for index in self.ratings
        )
        if self.in_appendix:
            is_header = self._in_table(self.sheet.rows[at]) in self.top_rows
            self.in_appendix = not (is_header or (is_rated and self._is_hazard(row)))
        elif not (is_rated and self._is_hazard(row)):
            self.in_appendix = starts_an_appendix(self.sheet, at)
        return self.in_appendix

    def _is_hazard(self, row: Row) -> bool:
        return any(could_name_a_hazard(row[index]) for index in self.identifying if index in row)

    def _is_in_another_table(self, at: int, row: Row) -> bool:
        """From a header that is not this table's, until this table's comes again."""
        if self.is_exported or len(row) < 3 or self._has_numbers(row) or not self._is_header(at):
            return self.in_another_table
        if self._is_under_the_header(at) or self._repeats_guidance(row):  # it has a header's words
            return False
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

    def _is_under_the_header(self, at: int) -> bool:
        between = range(self.layout.band[1] + 1, at)
        is_near = len(between) < _GUIDANCE_ROWS and all(row in self.sheet.rows for row in between)
        return is_near and not self.records

    def _repeats_guidance(self, row: Row) -> bool:
        return row in self.guidance[:_GUIDANCE_ROWS]

    def _is_own_header(self, row: Row) -> bool:
        for column in self.layout.having("name", *self.layout.factors):
            text, parts = row.get(column.index, ""), column.heading.parts
            if not text or text in (*parts, *column.heading.groups):
                continue
            said = meaning(text)
            if column.role == "name" and not said.has("name"):
                return False
            is_another_factor = said.has(*ALL_FACTORS, "rpn", strong=True) and not said.has(
                column.role
            )
            if is_another_factor or self._is_another_letter(text, parts):
                return False
        return True

    @staticmethod
    def _is_another_letter(text: str, parts: tuple[str, ...]) -> bool:
        return len(text) == 1 and bool(parts) and len(parts[-1]) == 1 and text not in parts

    def _is_header(self, at: int) -> bool:
        row = self.sheet.rows[at]
        # Only a header has words in the rating columns; checking that first keeps this quick.
        texts = {row[index] for index in self.ratings if index in row}
        worded = [
            text for text in texts if not (values.is_rating_word(text) or values.says_nothing(text))
        ]
        return len(worded) > 1 and header_score(row) > 2

    def _is_furniture(self, at: int, row: Row) -> bool:
        for code, reason in self._reasons_to_skip(at, row):
            self._skip(at, row, code, reason)
            return True
        return False

    def _reasons_to_skip(self, at: int, row: Row) -> Iterator[tuple[str, str]]:
        has_numbers = self._has_numbers(row)
        is_top_row = not has_numbers and self._in_table(self.sheet.rows[at]) in self.top_rows
        if is_top_row or self._repeats_numbered_headers(row):
            yield "repeated_header", _("Repeats the header or the title.")
        if self._repeats_guidance(row) or (not self.records and self._is_guidance(at, row)):
            self.guidance.append(row)
            yield "guidance", _("Explains how to fill in the form.")
        if not has_numbers and self._is_header(at):
            if not self.records:
                self.guidance.append(row)
            yield "repeated_header", _("Repeats the header or the title.")
        if self._numbers_the_columns(at):
            yield "column_numbers", _("Numbers the columns.")
        if self._is_footer(at, row):
            yield "footer", _("A total or a footer.")
        if self._is_unused(at, row):
            yield "unused", _("An unused row of the form, with ratings but no text.")
        if self.stages.is_rated_again(at, row) and has_numbers:
            yield "rated_again", _("Rates an earlier row again, after the action.")

    def _repeats_numbered_headers(self, row: Row) -> bool:
        """A header such as "5 - Severity" reads like a rating with its wording."""
        headers = self.rating_headers
        return bool(headers) and all(row.get(index) in texts for index, texts in headers.items())

    def _is_unused(self, at: int, row: Row) -> bool:
        """A form's default ratings, or figures that stand apart below the table."""
        if any(self.sheet.shown(at, index) not in ("", "0") for index in self.texts):
            return False
        if {row.get(index) for index in self.ratings} in ({"1"}, {"10"}):
            return True
        is_apart = bool(self.records) and at - 1 != self.records[-1].rows[-1] and not self._ref(at)
        return is_apart and self._has_numbers(row) and row.keys() == set(self.ratings)

    def _is_footer(self, at: int, row: Row) -> bool:
        whole = self.sheet.rows[at]
        first = min(whole)
        words = [text for index, text in row.items() if index in self.texts]
        if len(words) == 1 and "footer" in cell_concepts(words[0]):
            return True
        is_unnamed = len(words) == 1 and not any(self.sheet.shown(at, c) for c in self.names)
        if is_unnamed and "subtotal" in cell_concepts(words[0].split()[-1]):
            return True
        if not words and "footer" in cell_concepts(whole[first]):
            return True
        # "Total loss of power" is a failure mode, but "Approved by: …" is not.
        label = row[min(row)]
        is_labelled = ":" in label or not any(index in row for index in self.names)
        return is_labelled and not self._is_rated(row) and starts_with(label, "footer")

    def _numbers_the_columns(self, at: int) -> bool:
        row = self.sheet.rows[at]
        names = [row.get(index, "") for index in self.names]
        if any(len(name) > 4 or (len(name) > 2 and name.isalpha()) for name in names):
            return False
        numbers = [values.plain_number(text.strip("()[]-.")) for text in row.values()]
        counted = [number for number in numbers if number is not None]
        rising = counted == sorted(set(counted)) and len(counted) >= max(4, 0.8 * len(row))
        if self.records or self.has_numbers_for_names:  # a failure mode's numbers can rise too
            return rising and counted[-1] == len(counted) and any(c in row for c in self.names)
        return rising

    def _is_guidance(self, at: int, row: Row) -> bool:
        if at not in self.layout.body[:_GUIDANCE_ROWS]:
            return False
        texts = [text for index, text in row.items() if index in self.texts]
        if any(starts_with(text, "example") for text in islice(self.sheet.rows[at].values(), 3)):
            message = _("This row was read, but may be only an example. If so, leave it out.")
            self.notes.doubt("example", message, address(at, min(row)))
        asking = sum("?" in text or "？" in text or starts_with(text, "guidance") for text in texts)
        if len(texts) > 1 and all(text[0] + text[-1] in ("[]", "<>", "{}") for text in texts):
            return True
        if not self._has_numbers(row):
            cells = [row.get(index, "") for index in self.ratings]
            explained = sum(len(text) > 15 or values.lists_levels(text) for text in cells)
            return asking > 1 or (explained > 1 and self.layout.rated_rows > 0)
        if {values.number(row.get(index, "")) for index in self.ratings} != {10}:
            return asking > 2 and asking >= len(texts) - 1
        asking += self._describes_the_columns(row)
        if not asking:
            self.notes.doubt(
                "all_tens",
                _("The first row is rated 10, 10, 10. If it is only an example, leave it out."),
                address(at, self.ratings[0]),
            )
        return asking > 0

    def _describes_the_columns(self, row: Row) -> bool:
        """As "The effect on the customer" does under "Effect"."""
        columns = self.layout.having("name", "effect", "cause", "controls", "action")
        return sum(meaning(row.get(c.index, "")).has(c.role) for c in columns) > 1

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
        elif any(c in row for c in self.outline) and not any(c in row for c in self.additions):
            self.layout.outline_rows.add(at)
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


def check_count(failure_modes: int) -> None:
    if failure_modes > limits.FAILURE_MODES:
        raise TooLarge(
            _("The worksheet has more than the limit of %(limit)s failure modes.")
            % {"limit": limits.FAILURE_MODES}
        )


def sort_rows(layout: Layout, choices: Choices, notes: Notes) -> list[Record]:
    above = [at for at in layout.sheet.rows if at < layout.band[0]]
    if (count := layout.count_rated(above)) and layout.is_complete:
        notes.doubt(
            "above_header",
            _("Rows above the header that look rated, and were not read: %(count)s.")
            % {"count": count},
        )
    return _Sorter(layout, choices, notes).sort()
