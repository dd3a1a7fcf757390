"""What every format does to a cell's text, and the bounds on how many there may be."""

import re
import unicodedata
from collections.abc import Iterable

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, TooLarge
from apps.worksheets import limits
from apps.worksheets.grid.sheet import Row

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\xad\u200b\ufeff\ud800-\udfff]")
_LINE_BREAK = re.compile("\r\n?|[\x0b\x0c]")
_NAME_LENGTH = 100


def not_a_worksheet() -> Invalid:
    return Invalid(
        _("This is not a worksheet that can be read. Save it as xlsx, xls, ods, docx or CSV."),
        code="unknown_format",
    )


def too_many_cells() -> TooLarge:
    return TooLarge(
        _(
            "The file is past the limit of %(rows)s rows, %(columns)s columns or %(cells)s filled "
            "cells. Copy the worksheet into a file of its own."
        )
        % {"rows": limits.ROWS, "columns": limits.COLUMNS, "cells": limits.FILLED_CELLS}
    )


def too_many_sheets() -> TooLarge:
    return TooLarge(
        _("The file has more than the limit of %(limit)s sheets or tables.")
        % {"limit": limits.SHEETS}
    )


def table_names(headings: list[str]) -> list[str]:
    """A name of its own for each table of a document, from the heading above it."""
    names: list[str] = []
    for number, heading in enumerate(headings, start=1):
        stem = one_line(heading)[:_NAME_LENGTH].strip()
        name = stem = stem or _("Table %(number)s") % {"number": number}
        uses = 1
        while name in names:
            uses += 1
            name = f"{stem} ({uses})"
        names.append(name)
    return names


def clean(text: str) -> str:
    if not text.isprintable():
        text = _INVISIBLE.sub("", _LINE_BREAK.sub("\n", text)).replace("\xa0", " ")
    return unicodedata.normalize("NFC", text.strip())


def one_line(text: object) -> str:
    return " ".join(clean(str(text)).split())


def collect(rows: Iterable[tuple[int, Iterable[tuple[int, str]]]]) -> dict[int, Row]:
    collected, filled = {}, 0
    for number, cells in rows:
        if row := {column: text for column, raw in cells if raw and (text := clean(raw))}:
            collected[number] = row
            filled += len(row)
            if (
                filled > limits.FILLED_CELLS
                or len(row) > limits.COLUMNS
                or len(collected) > limits.ROWS
            ):
                raise too_many_cells()
    return collected
