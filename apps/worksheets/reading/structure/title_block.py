"""The header of the record, from the labels and values above a table."""

from collections.abc import Iterable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.dates import doubt_about
from apps.worksheets.grid.cells import one_line
from apps.worksheets.grid.sheet import Sheet, address
from apps.worksheets.reading.dates import date_order, split_date
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.structure.words import named

_DATES = ("started_on", "key_date", "revised_on")
_ROWS_SEARCHED = 40
_COLUMNS_SEARCHED = 60


def read_title_blocks(
    blocks: Iterable[tuple[Sheet, int]], dates: str, notes: Notes
) -> dict[str, str]:
    """Each sheet comes with the row at which its block ends. The first to give a value counts."""
    found: dict[str, tuple[str, str]] = {}
    for sheet, end in blocks:
        for field, text, cell in _labelled(sheet, end):
            found.setdefault(field, (one_line(text), f"{sheet.name}!{cell}"))
    order = dates or date_order(found[field][0] for field in _DATES if field in found)
    record = {}
    for field, (text, cell) in found.items():
        if field not in _DATES and len(text) <= limits.NAME_LENGTH:
            record[field] = text
            continue
        date = split_date(text, order == "month_first")[0] if field in _DATES else None
        if date and not doubt_about(date):
            record[field] = date.isoformat()
        else:
            message = _("“%(text)s” does not fit the header, and was left out.")
            notes.skipped("title_block", message % {"text": excerpt(text)}, cell)
    if order == "unclear":
        message = _(
            "Dates such as 03/04/2027 were read day first, as 3 April. If the month "
            "comes first, choose that."
        )
        notes.doubt("date_order", message)
    return record


def _labelled(sheet: Sheet, end: int) -> Iterator[tuple[str, str, str]]:
    """A value follows its label after a colon, or in the next cell."""
    for at, row in islice(sheet.rows.items(), _ROWS_SEARCHED):
        for index, text in islice(row.items(), _COLUMNS_SEARCHED) if at < end else ():
            label, _colon, value = text.partition(":")
            if len(label) > 50 or not (field := named(label, "title")):
                continue
            if value.strip():
                yield field, value, address(at, index)
                continue
            start = sheet.last_column_of(at, index) + 1
            beside = next((each for each in (start, start + 1) if each in row), None)
            if beside and not _is_label(row[beside]):
                yield field, row[beside], address(at, beside)


def _is_label(text: str) -> bool:
    return text.endswith(":") or bool(named(text.partition(":")[0], "title"))
