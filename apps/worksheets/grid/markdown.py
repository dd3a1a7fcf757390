"""The pipe tables of a Markdown text."""

import html
import re
from collections.abc import Iterator

from apps.worksheets import limits
from apps.worksheets.grid.cells import collect, table_names, too_many_cells, too_many_sheets
from apps.worksheets.grid.sheet import Row, Sheet, Workbook

# The line of dashes below a header. Quantifiers are possessive, so that no line takes long.
_RULE = re.compile(
    r"^(?=[^|\r\n]*+\|)[ \t>]*+\|?+(?:[ \t]*+:?-++:?[ \t]*+(?:\||(?=\r?$)))++[ \t]*+\r?$",
    re.MULTILINE,
)
_QUOTED_CSV_CELL = re.compile(r'(?<![^,;\t\n])"(?:[^"]++|"")*+"(?![^,;\t\r\n])')
_HEADING = re.compile(r" {0,3}#{1,6}[ \t]+([^|].*)")
_UNDERLINE = re.compile(r" {0,3}(?:=++|-++)\s*")
_DIVIDER = re.compile(r"(?<!\\)\|")
_LINE_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
_TAG = re.compile(r"</?(?:b|i|u|em|strong|code|span|sub|sup|small|mark|font)(?: [^<>]*+)?>")
_LINK = re.compile(r"!?\[([^][]*+)]\(([^()\s]*+)\)")
_EMPHASES = [
    re.compile(
        rf"(?<![\w\\{mark}])([{mark}]{{1,3}}+)(?!\s)([^{mark}]++)(?<![\s\\])\1(?![\w{mark}])"
    )
    for mark in "**_`"  # stars twice, for one pair inside another
]
_ESCAPED = re.compile(r"\\([!-/:-@\[-`{-~])")
_ENTITY = re.compile(r"&#?\w{1,10};")
_MARKUP = re.compile(r"[*_`<\[\\&]")
_LONGEST_MARKED_UP = 20_000  # a longer text is refused later, and must not take long here


def is_markdown(text: str) -> bool:
    """A table inside a cell of a CSV file does not count."""
    return "|" in text and bool(_RULE.search(text) and _RULE.search(_QUOTED_CSV_CELL.sub("", text)))


def read_markdown(text: str) -> Workbook:
    lines = re.split(r"\r\n?|\n", text)
    if max(map(len, lines)) > limits.LINE_LENGTH:
        raise too_many_cells()
    tables: list[dict[int, Row]] = []
    headings, spanned = [], 0
    for heading, table in _tables(lines):
        if len(tables) == limits.SHEETS:
            raise too_many_sheets()
        spanned += sum(line.count("|") - 1 for line in table)
        if spanned > limits.SPANNED_CELLS:
            raise too_many_cells()
        headings.append(_plain(heading))
        tables.append(collect((at, enumerate(_cells(line))) for at, line in enumerate(table)))
        if sum(len(row) for rows in tables for row in rows.values()) > limits.FILLED_CELLS:
            raise too_many_cells()
    return Workbook("markdown", list(map(Sheet, table_names(headings), tables)))


def _tables(lines: list[str]) -> Iterator[tuple[str, list[str]]]:
    """Each table's heading and lines. Rows after a gap still belong to it, until a heading."""
    heading, table = "", list[str]()
    for above, line, below in zip(["", *lines], lines, [*lines[1:], ""], strict=False):
        titled = _HEADING.fullmatch(line)
        if "|" in line and not titled:
            if _RULE.match(line):
                continue
            # Some writers draw a rule below every row, and not only below the header.
            if _RULE.match(below) and not (table and _is_like(above, table[0])):
                if table:
                    yield heading, table
                table = [line]
            elif table and ("|" in above or line.lstrip("> \t").startswith("|")):
                table.append(line)
                if len(table) > limits.ROWS:
                    raise too_many_cells()
        elif titled or (line.strip() and _UNDERLINE.fullmatch(below)):
            if table:
                yield heading, table
            heading, table = titled[1].rstrip("# \t") if titled else line, []
    if table:
        yield heading, table


def _is_like(line: str, header: str) -> bool:
    return line.count("|") == header.count("|")


def _cells(line: str) -> Iterator[str]:
    return map(_plain, _DIVIDER.split(line.lstrip("> \t").removeprefix("|")))


def _plain(text: str) -> str:
    if len(text) > _LONGEST_MARKED_UP or not _MARKUP.search(text):
        return text
    text = _LINK.sub(_link_in_words, _TAG.sub("", _LINE_BREAK.sub("\n", text)))
    for emphasis in _EMPHASES:
        text = emphasis.sub(r"\2", text)
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), _ESCAPED.sub(r"\1", text))


def _link_in_words(link: re.Match[str]) -> str:
    """An address outside the document is worth keeping."""
    return f"{link[1]} ({link[2]})" if "://" in link[2] else link[1]
