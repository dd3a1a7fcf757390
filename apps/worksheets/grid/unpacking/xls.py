"""What calamine leaves out of an xls file."""

import io

import xlrd

from apps.worksheets.grid.unpacking.common import Details
from apps.worksheets.grid.unpacking.number_formats import changes_numbers


def read_details(data: bytes) -> dict[str, Details]:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
    except MemoryError:
        raise
    except Exception:  # xlrd is the stricter of the two: calamine says whether it is damaged
        return {}
    codes = {key: each.format_str or "" for key, each in book.format_map.items()}
    styles = [codes.get(style.format_key, "") for style in book.xf_list]
    formats = {style: code for style, code in enumerate(styles) if changes_numbers(code)}
    return {sheet.name: _details(sheet, formats) for sheet in book.sheets()}


def _details(sheet: xlrd.sheet.Sheet, formats: dict[int, str]) -> Details:
    details = Details(hidden_rows=[row for row, about in sheet.rowinfo_map.items() if about.hidden])
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind == xlrd.XL_CELL_ERROR:
                error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), "#ERROR!")
                details.errors[row, column] = error
            elif kind == xlrd.XL_CELL_NUMBER and (
                code := formats.get(sheet.cell_xf_index(row, column))
            ):
                details.number_formats[row, column] = code
    return details
