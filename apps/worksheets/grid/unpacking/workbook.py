"""xlsx, xlsm, xlsb, xls and ods."""

import datetime
import io
import zipfile
from typing import Any

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from apps.worksheets.grid.unpacking import ods, xlsx
from apps.worksheets.grid.unpacking.common import (
    Budget,
    Details,
    Limits,
    Refused,
    Rows,
    sheet_as_json,
)
from apps.worksheets.grid.unpacking.number_formats import display


def read_sheets(kind: str, data: bytes, limits: Limits) -> list[dict[str, Any]]:
    found = _details(kind, data, limits)
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        raise Refused("password") from None
    if len(workbook.sheet_names) > limits["sheets"]:
        raise Refused("sheets")
    sheets, budget = [], Budget(limits)
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet, details = workbook.get_sheet_by_name(about.name), found.get(about.name, Details())
        if (sheet.total_height + 1) * (sheet.total_width + 1) > limits["spanned"]:
            raise Refused("cells")
        rows = _rows(sheet, details, budget)
        details.merges += [[*first, *last] for first, last in sheet.merged_cell_ranges or ()]
        is_hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(sheet_as_json(about.name, rows, details, is_hidden))
    return sheets


def _details(kind: str, data: bytes, limits: Limits) -> dict[str, Details]:
    match kind:
        case "xlsx":
            return xlsx.read_details(zipfile.ZipFile(io.BytesIO(data)), limits)
        case "ods":
            return ods.read_details(zipfile.ZipFile(io.BytesIO(data)), limits)
        case "xls":
            from apps.worksheets.grid.unpacking import xls  # slow to import, and seldom needed

            return xls.read_details(data)
    return {}


def _rows(sheet: CalamineSheet, details: Details, budget: Budget) -> Rows:
    rows: Rows = {}
    grid = sheet.to_python(skip_empty_area=False)
    for number, values in enumerate(grid):
        if values.count("") < len(values):
            rows[number] = {at: _text(value) for at, value in enumerate(values) if value != ""}
            budget.spend(rows[number])
    for (number, column), code in details.number_formats.items():
        value = grid[number][column] if column in rows.get(number, ()) else None
        if isinstance(value, int | float) and (text := display(value, code)):
            details.displayed[number, column] = text
    for (number, column), error in details.errors.items():
        if number in rows:
            rows[number][column] = error
    return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)
