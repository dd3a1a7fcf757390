"""The tables of a Word document, as it reads with its tracked changes accepted.

Only the text is parsed: `docx.Document` would unpack every picture too.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from docx.oxml import parse_xml
from docx.oxml.ns import qn

from apps.worksheets.grid.unpacking.common import (
    Budget,
    Details,
    Limits,
    Refused,
    Rows,
    sheet_as_json,
)

Element = Any  # python-docx gives each tag a class of its own

_TABLE, _ROW, _CELL, _PARAGRAPH, _RUN, _TEXT, _VALUE = map(
    qn, ("w:tbl", "w:tr", "w:tc", "w:p", "w:r", "w:t", "w:val")
)
_WRAPPERS = tuple(map(qn, ("w:sdt", "w:sdtContent", "w:customXml")))
_CHARACTERS = {qn("w:tab"): " ", qn("w:br"): "\n", qn("w:cr"): "\n", qn("w:noBreakHyphen"): "-"}
_FALLBACK = "{http://schemas.openxmlformats.org/markup-compatibility/2006}Fallback"
_HEADING_STYLE = re.compile(r"heading ?\d|title|caption", re.IGNORECASE)
_LABEL_LENGTH = 60


def read_tables(data: bytes, limits: Limits) -> list[dict[str, Any]]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    name = "word/document.xml"
    xml = archive.read(name if name in archive.namelist() else "word/document2.xml")
    if xml.count(b"</w:tbl>") > limits["sheets"]:
        raise Refused("sheets")
    is_too_full = xml.count(b"</w:t></w:r></w:p></w:tc>") > limits["filled"]
    if is_too_full or xml.count(b"</w:tr>") > limits["rows"]:
        raise Refused("cells")
    body = _parse(xml).body
    _drop_unseen(body)
    budget = Budget(limits)
    tables = [
        sheet_as_json(heading, *_read_table(table, budget))
        for heading, outer in _headed_tables(body, _heading_styles(archive))
        for table in outer.iter(_TABLE)  # a page's frame is often a table around the others
    ]
    if not 0 < len(tables) <= limits["sheets"]:
        raise Refused("sheets" if tables else "no_table")
    return tables


def _parse(xml: bytes) -> Element:
    try:
        return parse_xml(xml)
    except SyntaxError as error:
        if "NO_MEMORY" in str(getattr(error, "error_log", "")):
            raise MemoryError from error
        raise


def _drop_unseen(body: Element) -> None:
    """Deleted and moved text, a text box's second copy, and prompts such as "Click here"."""
    unseen = list(body.iter(qn("w:del"), qn("w:moveFrom"), _FALLBACK))
    unseen += body.xpath(".//w:tr[w:trPr/w:del] | .//w:sdt[w:sdtPr/w:showingPlcHdr]//w:r")
    for element in unseen:
        if (parent := element.getparent()) is not None:
            parent.remove(element)


def _heading_styles(archive: zipfile.ZipFile) -> set[str]:
    """A style's id is in the writer's language, but its name is not."""
    if "word/styles.xml" not in archive.namelist():
        return set()
    styles = _parse(archive.read("word/styles.xml")).style_lst
    return {style.styleId for style in styles if _HEADING_STYLE.fullmatch(style.name_val or "")}


def _headed_tables(body: Element, heading_styles: set[str]) -> Iterator[tuple[str, Element]]:
    """A table with no heading since the last one goes by a short line above it, if it has one."""
    heading = name = ""
    is_headed = False
    for element in _children(body, _PARAGRAPH, _TABLE):
        if element.tag == _TABLE:
            yield name, element
            name, is_headed = heading, False
            continue
        if text := _text(element):
            if element.style in heading_styles:
                heading, name, is_headed = text, text, True
            elif not is_headed and len(text) <= _LABEL_LENGTH and not text.endswith("."):
                name = text
        for boxed in element.xpath(".//w:txbxContent/w:tbl"):
            yield name, boxed


def _children(parent: Element, *tags: str) -> Iterator[Element]:
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from _children(child, *tags)


def _text(element: Element) -> str:
    pieces = []
    for each in element.iter(_PARAGRAPH, _TEXT, *_CHARACTERS):
        if each.tag == _PARAGRAPH:
            pieces.append("\n")
        elif each.getparent().tag == _RUN:  # a tab stop is a w:tab too
            pieces.append(_CHARACTERS.get(each.tag) or each.text or "")
    return "".join(pieces).strip()


def _continues(cell: Element, direction: str) -> bool:
    mark = cell.find(f"{qn('w:tcPr')}/{qn(direction)}")
    return mark is not None and mark.get(_VALUE, "continue") == "continue"


def _read_table(table: Element, budget: Budget) -> tuple[Rows, Details]:
    rows: Rows = {}
    spans: list[list[int]] = []
    above: dict[int, list[int]] = {}
    for number, row in enumerate(_children(table, _ROW)):
        column, texts = max(row.grid_before, 0), {}
        here: dict[int, list[int]] = {}
        for cell in _children(row, _CELL):
            last = column + max(cell.grid_span, 1) - 1
            if column in above and _continues(cell, "w:vMerge"):
                here[column] = above[column]
                here[column][2] = number
            elif here and _continues(cell, "w:hMerge"):
                next(reversed(here.values()))[3] = last
            else:
                here[column] = [number, column, number, last]
                spans.append(here[column])
                if text := _text(cell):
                    texts[column] = text
            column = last + 1
        if texts:
            rows[number] = texts
            budget.spend(texts)
        if column > budget.limits["columns"] or len(rows) > budget.limits["rows"]:
            raise Refused("cells")
        above = here
    return rows, Details(merges=[span for span in spans if span[:2] != span[2:]])
