"""CSV, TSV and pasted cells."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import islice

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.worksheets import limits
from apps.worksheets.grid.cells import collect, not_a_worksheet, too_many_cells
from apps.worksheets.grid.sheet import Sheet, Workbook

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=([^\w\s"]|\t)"?[ ,;]*(?=[\r\n])', re.IGNORECASE)
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


def guard(text: str) -> str:
    """A leading apostrophe keeps a spreadsheet program from running a CSV cell as a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguard(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text


def unguard_sheet(sheet: Sheet) -> None:
    """For a CSV file of ours that was saved again as a workbook, apostrophes and all."""
    for row in sheet.rows.values():
        row.update({column: unguard(text) for column, text in row.items() if text[0] == "'"})


def read_delimited(text: str, familiarity: Callable[[str], int]) -> Workbook:
    if re.match(r"\s*(<[?!a-zA-Z]|%PDF|\{\\rtf)", text[:2000]):
        raise not_a_worksheet()
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1], text[declared.end() :]
    else:
        delimiter = max(_DELIMITERS, key=lambda mark: _fit(text[:100_000], mark, familiarity))
    records = enumerate(_records(text.removesuffix("\x1a"), delimiter))
    rows = collect((at, enumerate(map(unguard, cells))) for at, cells in records if any(cells))
    return Workbook("csv", [Sheet("", rows)], delimiter=delimiter)


def _fit(sample: str, delimiter: str, familiarity: Callable[[str], int]) -> tuple[int, int]:
    """The right delimiter splits a header into known words, and most rows equally."""
    lines = io.StringIO(sample, newline="")
    rows = list(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 60))
    rows = [row for row in rows if len(row) > 1]
    known = (sum(familiarity(cell) > 0 for cell in row[:60] if len(cell) < 80) for row in rows)
    return max(known, default=0), max(Counter(map(len, rows)).values(), default=0)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    """Parse strictly, so that a quote left open cannot swallow the rows after it."""
    lines = _LINE.findall(text)
    if max(map(len, lines), default=0) > limits.LINE_LENGTH:
        raise too_many_cells()
    done = number = 0
    while done < len(lines):
        start = done
        rest = (lines[at] for at in range(start, len(lines)))
        reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for record in reader:
                done, number = start + reader.line_num, number + 1
                yield record
        except csv.Error:
            done, number = done + 1, number + 1
            yield _loose_record(lines[done - 1].rstrip("\r\n"), delimiter, number)


def _loose_record(line: str, delimiter: str, number: int) -> list[str]:
    if len(line) < csv.field_size_limit():
        if delimiter == "\t":  # pasted cells keep their quotes as typed
            return line.split(delimiter)
        if line.count('"') % 2 == 0:
            return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    raise Invalid(
        _("Row %(row)s has a quotation mark that is never closed, or a cell that is far too long.")
        % {"row": number}
    )
