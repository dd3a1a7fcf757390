"""A table as XLSX or CSV. Text stays text in both, whatever it starts with."""

import csv
import io
from collections.abc import Callable
from datetime import date
from typing import NamedTuple

import xlsxwriter
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.worksheets.grid.delimited import guard
from apps.worksheets.writing.table import Cell, Table

_WIDTHS = {"ref": 8, "item": 22, "name": 40, "action": 40, "owner": 20, "exposed": 20}
_WIDTHS |= dict.fromkeys(("effect", "cause", "controls", "notes"), 30)
_WIDTHS |= dict.fromkeys(
    ("prevention_controls", "detection_controls", "function", "work_function"), 30
)
_WIDTHS |= dict.fromkeys(("whole", "requirement", "characteristic", "work_element"), 20)
_FIRST_SPREADSHEET_DATE = date(1900, 3, 1)


class File(NamedTuple):
    """In the order that `apps.core.web.download` takes them."""

    content: bytes
    name: str
    content_type: str


def to_csv(table: Table) -> bytes:
    output = io.StringIO(newline="")
    writer = csv.writer(output)
    header: list[Cell] = [*table.columns, *table.carriers]
    for row in (header, *table.rows):
        writer.writerow([guard(cell) if isinstance(cell, str) else cell for cell in row])
    return output.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page


def to_xlsx(table: Table) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet("FMEA")
        top = {"valign": "top"}
        text = workbook.add_format(top | {"text_wrap": True, "quote_prefix": True})
        number = workbook.add_format(top | {"align": "center"})
        day = workbook.add_format(top | {"num_format": "yyyy-mm-dd"})
        header = workbook.add_format(
            top | {"text_wrap": True, "bold": True, "bg_color": "#E0F1F4", "bottom": 1}
        )
        for column, (title, choice) in enumerate(table.columns.items()):
            role = choice.partition(":")[0]
            sheet.write_string(0, column, _plain(title), header)
            style = text if role in _WIDTHS else day if role == "due" else number
            sheet.set_column(column, column, _WIDTHS.get(role, 14), style)
            if role in table.levels:
                allowed = {"validate": "list", "source": table.levels[role]}
                sheet.data_validation(1, column, limits.FAILURE_MODES, column, allowed)
        for column, carrier in enumerate(table.carriers, start=len(table.columns)):
            sheet.write_string(0, column, carrier)
            sheet.set_column(column, column, None, None, {"hidden": True})
        for row, cells in enumerate(table.rows, start=1):
            for column, cell in enumerate(cells):
                if isinstance(cell, date) and cell >= _FIRST_SPREADSHEET_DATE:
                    sheet.write_datetime(row, column, cell, day)
                elif isinstance(cell, int | float):
                    sheet.write_number(row, column, cell, number)
                elif cell:
                    sheet.write_string(row, column, _plain(str(cell)), text)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
    return output.getvalue()


def _plain(text: str) -> str:
    """XlsxWriter copies "<r>…</r>" into the file as XML. A blank after it keeps it text."""
    return f"{text} " if text.startswith("<r>") else text


FORMATS: dict[str, tuple[Callable[[Table], bytes], str]] = {
    "xlsx": (to_xlsx, "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"),
    "csv": (to_csv, "text/csv; charset=utf-8"),
}


def to_file(table: Table, name: str, file_format: str) -> File:
    if file_format not in FORMATS:
        raise Invalid(_("The format must be xlsx or csv."), place="format")
    write, content_type = FORMATS[file_format]
    return File(write(table), f"{name}.{file_format}", content_type)
