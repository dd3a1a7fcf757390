"""Turn a workbook on standard input into JSON on standard output.

This runs as a process of its own, without Django. A damaged file can make calamine ask for
more memory than there is, and Rust answers that by aborting: no exception to catch.
"""

import contextlib
import datetime
import io
import json
import posixpath
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

Limits = dict[str, int]
Cell = tuple[int, int]

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
_ERROR_CELL = re.compile(
    rb'<c r="([A-Z]+)(\d+)"[^>]*\bt="e"[^>]*>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]+)'
)
_UNSAVED_FORMULA = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*\bt="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Refused(Exception):
    """The arguments are a reason that the parent process knows, then its details."""


def _cell(letters: bytes, digits: bytes) -> Cell:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return int(digits) - 1, column - 1


def _xlsx_parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {relation.get("Id"): relation.get("Target", "") for relation in relations}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        path = posixpath.join("/xl", targets.get(relation, "")).lstrip("/")
        with contextlib.suppress(KeyError):
            yield sheet.get("name", ""), archive.read(path)


def _check_extent(name: str, xml: bytes, limits: Limits) -> None:
    if xml.count(b"v></") + xml.count(b"is></") > limits["filled"]:
        raise Refused("cells")
    lowest = widest = (b"A", b"1")
    for match in _FILLED_CELL.finditer(xml):
        lowest = (match[1], match[2])
        if (len(match[1]), match[1]) > (len(widest[0]), widest[0]):
            widest = lowest
    height, width = _cell(*lowest)[0] + 1, _cell(*widest)[1] + 1
    if height * width > limits["spanned"]:
        culprit = widest if width > height else lowest
        raise Refused("far", name, b"".join(culprit).decode())


def _xlsx_errors(archive: zipfile.ZipFile, limits: Limits) -> dict[str, dict[Cell, str]]:
    """calamine gives an error, or a formula saved without its value, as an empty cell."""
    errors = {}
    for name, xml in _xlsx_parts(archive):
        _check_extent(name, xml, limits)
        found = {_cell(*cell): "#FORMULA!" for cell in _UNSAVED_FORMULA.findall(xml)}
        for letters, digits, error in _ERROR_CELL.findall(xml):
            found[_cell(letters, digits)] = error.decode()
        errors[name] = found
    return errors


def _ods_merges(archive: zipfile.ZipFile) -> dict[str, list[list[int]]]:
    """calamine reports no merges for this format."""
    merges: dict[str, list[list[int]]] = {}
    current: list[list[int]] = []
    row = column = 0

    def count(element: ElementTree.Element, name: str) -> int:
        return int(element.get(f"{_TABLE}number-{name}", 1))

    for _event, element in ElementTree.iterparse(archive.open("content.xml")):
        tag = element.tag.removeprefix(_TABLE)
        if tag in ("table-cell", "covered-table-cell"):
            down, across = count(element, "rows-spanned"), count(element, "columns-spanned")
            if down > 1 or across > 1:
                current.append([row, column, row + down - 1, column + across - 1])
            column += count(element, "columns-repeated")
        elif tag == "table-row":
            row, column = row + count(element, "rows-repeated"), 0
            element.clear()
        elif tag == "table":
            merges[element.get(f"{_TABLE}name", "")] = current
            current, row = [], 0
    return merges


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return str(value)


def unpack(data: bytes, limits: Limits) -> list[dict[str, Any]]:
    errors, ods_merges = {}, {}
    if data.startswith(b"PK"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "xl/workbook.xml" in archive.namelist():
            errors = _xlsx_errors(archive, limits)
        elif "content.xml" in archive.namelist():
            if b"encryption-data" in archive.read("META-INF/manifest.xml"):
                raise Refused("password")
            ods_merges = _ods_merges(archive)
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    if len(workbook.sheet_names) > limits["sheets"]:
        raise Refused("sheets")
    sheets, filled, characters = [], 0, 0
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if (sheet.total_height + 1) * (sheet.total_width + 1) > limits["spanned"]:
            raise Refused("cells")
        rows: dict[int, dict[int, str]] = {}
        for number, values in enumerate(sheet.to_python(skip_empty_area=False)):
            if values.count("") < len(values):
                rows[number] = {at: _text(value) for at, value in enumerate(values) if value != ""}
                filled += len(rows[number])
                if filled > limits["filled"]:
                    raise Refused("cells")
                characters += sum(map(len, rows[number].values()))
                if characters > limits["characters"]:
                    raise Refused("memory")
        for (number, column), error in errors.get(about.name, {}).items():
            if number in rows:
                rows[number].setdefault(column, error)
        merges = [[*first, *last] for first, last in sheet.merged_cell_ranges or ()]
        sheets.append(
            {
                "name": about.name,
                "hidden": about.visible != SheetVisibleEnum.Visible,
                "rows": [[number, sorted(row.items())] for number, row in rows.items()],
                "merges": merges or ods_merges.get(about.name, []),
            }
        )
    return sheets


def main() -> None:
    limits = json.loads(sys.argv[1])
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # already under a lower cap
            resource.setrlimit(resource.RLIMIT_AS, (limits["memory"], limits["memory"]))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer: dict[str, Any] = {"sheets": unpack(sys.stdin.buffer.read(), limits)}
    except PasswordError:
        answer = {"refused": ["password"]}
    except MemoryError:
        answer = {"refused": ["memory"]}
    except Refused as refusal:
        answer = {"refused": refusal.args}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
