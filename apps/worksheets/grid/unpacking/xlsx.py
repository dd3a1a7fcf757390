"""What calamine leaves out of an xlsx file."""

import contextlib
import posixpath
import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from apps.worksheets.grid.unpacking.common import Cell, Details, Limits, Refused
from apps.worksheets.grid.unpacking.number_formats import BUILT_IN, changes_numbers

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\s[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
_ERROR_CELL = re.compile(
    rb'<(?:\w+:)?c\s(?=[^<>]*\bt="e")[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>\s*'
    rb"(?:<(?:\w+:)?f[^<>]*>(?:[^<]*</(?:\w+:)?f>)?\s*)?<(?:\w+:)?v>([^<]+)"
)
_UNSAVED_FORMULA = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?![^>]*\bt="str")[^>]*><f[^>]*>(?:[^<]*</f>)?(?:<v ?/>|<v></v>)?</c>'
)
_STYLED_CELL = re.compile(
    rb'<(?:\w+:)?c\s(?=[^<>]*\bs="(\d+)")[^<>]*?\br="([A-Z]+)(\d+)"[^<>]*(?<!/)>'
)
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row\s(?=[^<>]*\bhidden="(?:1|true)")[^<>]*?\br="(\d+)"')


def read_details(archive: zipfile.ZipFile, limits: Limits) -> dict[str, Details]:
    """calamine gives an error, or a formula saved without its value, as an empty cell."""
    formats, sheets = _number_formats(archive), {}
    for name, xml in _parts(archive):
        _check_extent(name, xml, limits)
        details = sheets[name] = Details()
        details.errors = {_cell(*cell): "#FORMULA!" for cell in _UNSAVED_FORMULA.findall(xml)}
        for letters, digits, error in _ERROR_CELL.findall(xml) if b't="e"' in xml else ():
            details.errors[_cell(letters, digits)] = error.decode()
        for match in _STYLED_CELL.finditer(xml) if formats else ():
            if code := formats.get(int(match[1])):
                details.number_formats[_cell(match[2], match[3])] = code
        details.hidden_rows = [int(digits) - 1 for digits in _HIDDEN_ROW.findall(xml)]
    return sheets


def _number_formats(archive: zipfile.ZipFile) -> dict[int, str]:
    """By style: the formats under which a number looks different."""
    try:
        styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ElementTree.ParseError):
        return {}
    codes = {str(number): code for number, code in BUILT_IN.items()}
    for each in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[each.get("numFmtId", "")] = each.get("formatCode", "")
    used = (codes.get(each.get("numFmtId", ""), "") for each in styles.iterfind("{*}cellXfs/{*}xf"))
    return {style: code for style, code in enumerate(used) if changes_numbers(code)}


def _cell(letters: bytes, digits: bytes) -> Cell:
    column = 0
    for letter in letters:
        column = column * 26 + letter - ord("A") + 1
    return int(digits) - 1, column - 1


def _parts(archive: zipfile.ZipFile) -> Iterator[tuple[str, bytes]]:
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
