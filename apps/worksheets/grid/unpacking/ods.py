"""What calamine leaves out of an ods file."""

import re
import zipfile
from xml.etree import ElementTree

from apps.worksheets.grid.unpacking.common import Details, Limits, Refused

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#N/A|Err:\d+")


def read_details(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Details]:
    if b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refused("password")
    sheets, details = {}, Details()
    row = noted = 0
    for _event, element in ElementTree.iterparse(archive.open("content.xml")):
        if element.tag == f"{_TABLE}table-row":
            rows = range(row, row + _count(element, "rows-repeated"))
            noted += _note_row(element, rows, details, limits["filled"] - noted)
            row = rows.stop
            element.clear()
        elif element.tag == f"{_TABLE}table":
            sheets[element.get(f"{_TABLE}name", "")] = details
            details, row = Details(), 0
    return sheets


def _count(element: ElementTree.Element, name: str) -> int:
    return int(element.get(f"{_TABLE}number-{name}", 1))


def _note_row(element: ElementTree.Element, rows: range, details: Details, room: int) -> int:
    """Returns how many cells are filled. Equal neighbours are written once, with a count."""
    column = filled = 0
    for cell in element:
        columns = range(column, column + _count(cell, "columns-repeated"))
        down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
        if down > 1 or across > 1:
            details.merges.append([rows.start, column, rows.start + down - 1, column + across - 1])
        column = columns.stop
        if not (text := "".join("".join(each.itertext()) for each in cell.iterfind("{*}p"))):
            continue
        filled += len(rows) * len(columns)
        if filled > room:
            raise Refused("cells")
        cells = ((row, at) for row in rows for at in columns)
        value = cell.get(f"{_OFFICE}value")
        if cell.get(f"{_TABLE}formula") and _ERROR.fullmatch(text):
            details.errors |= dict.fromkeys(cells, text)
        elif cell.get(_CALC_TYPE) == "error":  # worded in another language
            details.errors |= dict.fromkeys(cells, "#ERROR!")
        elif value is not None and text.replace(",", ".") != value:
            details.displayed |= dict.fromkeys(cells, text)
    if filled and element.get(f"{_TABLE}visibility", "visible") != "visible":
        details.hidden_rows += rows
    return filled
