"""WordprocessingML as text. python-docx finds a cell by walking its table, which is quadratic."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from xml.sax.saxutils import escape

from docx.oxml.ns import nsdecls

from apps.reports.content.chapters import Placed
from apps.reports.palette import RULE, SHADE
from apps.reports.pdf.typeset import PADDING, PICTURE, PICTURE_HEIGHT, Line, Typeset

TWIPS = 20  # in a point
NAMESPACE = nsdecls("w")
ROWS = "<!--rows-->"
"""Where an empty table's rows belong."""
_NOT_IN_XML = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_SHADED = f'<w:shd w:val="clear" w:color="auto" w:fill="{SHADE[1:]}"/>'

StyleOf = Callable[[str, float, bool], str]
"""From a tone, a size and whether it is centred to a paragraph style's id."""
Drawing = Callable[[str, float, float], str]
"""From a photo's SHA-256 and the room for it to a run that shows it."""


def lines_of(text: str) -> list[str]:
    """Without what XML cannot hold."""
    return [_NOT_IN_XML.sub(" ", line) for line in text.strip().splitlines()]


def run(text: str) -> str:
    lines = "</w:t><w:br/><w:t>".join(map(escape, lines_of(text)))
    return f"<w:r><w:t>{lines}</w:t></w:r>"


def paragraph(style: str, runs: str) -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/></w:pPr>{runs}</w:p>'


def cell(content: str, properties: str = "", *, shaded: bool = False) -> str:
    properties += _SHADED if shaded else ""
    return f"<w:tc>{properties and f'<w:tcPr>{properties}</w:tcPr>'}{content}</w:tc>"


def row(cells: Sequence[str], properties: str = "<w:cantSplit/>") -> str:
    return f"<w:tr><w:trPr>{properties}</w:trPr>{''.join(cells)}</w:tr>"


def empty_table(widths: Sequence[float], padding: float, sides: Sequence[str]) -> str:
    """`sides` are those that have a rule."""
    borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:color="{RULE[1:]}"/>' for side in sides)
    margins = "".join(
        f'<w:{side} w:w="{round(padding * TWIPS)}" w:type="dxa"/>'
        for side in ("top", "left", "bottom", "right")
    )
    grid = "".join(f'<w:gridCol w:w="{round(width * TWIPS)}"/>' for width in widths)
    return (
        f'<w:tbl {NAMESPACE}><w:tblPr><w:tblW w:w="{round(sum(widths) * TWIPS)}" w:type="dxa"/>'
        f'<w:tblBorders>{borders}</w:tblBorders><w:tblLayout w:type="fixed"/>'
        f"<w:tblCellMar>{margins}</w:tblCellMar></w:tblPr><w:tblGrid>{grid}</w:tblGrid>"
        f"{ROWS}</w:tbl>"
    )


class TableMarkup:
    """With the columns and widths that the PDF has."""

    _LONGEST_UNBROKEN_CELL = 300  # letters. Word cuts off an unbroken row that outgrows its page.
    _LONGEST_UNBROKEN_LIST = 20

    def __init__(self, placed: Placed, room: float, style_of: StyleOf, drawing: Drawing) -> None:
        self.placed, self.style_of, self.drawing = placed, style_of, drawing
        self.typeset = Typeset(placed.table, room, placed.size, box=placed.box)
        self.size = max(int(self.typeset.size * 2), 2) / 2  # Word counts in half points
        self.widths = [_width(width) for width in self.typeset.widths]

    def frame(self) -> str:
        every = ("top", "left", "bottom", "right", "insideH", "insideV")
        sides = every if self.placed.ruled else ("bottom", "insideH")
        return empty_table(self.typeset.widths, PADDING * self.size * 0.7, sides)

    def rows(self) -> Iterator[str]:
        if self.placed.headed:
            yield from self._header()
        rows, height = self.typeset.rows, round(self.placed.least_height * TWIPS)
        least = f'<w:trHeight w:val="{height}"/>' if height else ""
        for number, own in enumerate(rows, start=1):
            shared = rows[number].repeated if number < len(rows) else 0
            cells = []
            for index, lines in enumerate(own.cells):
                merge = '<w:vMerge w:val="restart"/>' if index < shared else ""
                merge = "<w:vMerge/>" if index < own.repeated else merge
                cells.append(cell(self._content(lines, index), self.widths[index] + merge))
            yield row(
                cells, ("<w:cantSplit/>" if all(map(self._is_short, own.cells)) else "") + least
            )

    def _is_short(self, lines: Sequence[Line]) -> bool:
        letters = sum(len(text) + 20 * text.count("\n") for text, _tone in lines)
        return letters <= self._LONGEST_UNBROKEN_CELL and len(lines) <= self._LONGEST_UNBROKEN_LIST

    def _header(self) -> Iterator[str]:
        typeset, repeating = self.typeset, "<w:cantSplit/><w:tblHeader/>"
        if typeset.groups:
            style, cells = self.style_of("muted", self.size, True), []
            pairs = zip(typeset.columns, typeset.widths, strict=True)
            for title, members in groupby(pairs, key=lambda pair: pair[0].group):
                widths = [width for _column, width in members]
                span = f'{_width(sum(widths))}<w:gridSpan w:val="{len(widths)}"/>'
                cells.append(cell(paragraph(style, run(str(title))), span, shaded=True))
            yield row(cells, repeating)
        titles = (self._content(lines, index) for index, lines in enumerate(typeset.titles))
        cells = [cell(*pair, shaded=True) for pair in zip(titles, self.widths, strict=True)]
        yield row(cells, repeating)

    def _content(self, lines: Sequence[Line], index: int) -> str:
        centred, found = self.typeset.centred[index], []
        for tone, own in groupby(lines or [("", "plain")], key=lambda line: line[1]):
            texts = [text for text, _tone in own]
            if tone == PICTURE:
                box = self.typeset.widths[index] - self.size, PICTURE_HEIGHT * self.size
                style = self.style_of("plain", self.size, False)
                found += [paragraph(style, self.drawing(sha256, *box)) for sha256 in texts]
            else:
                runs = run("\n".join(texts)) if any(texts) else ""
                found.append(paragraph(self.style_of(tone, self.size, centred), runs))
        return "".join(found)


def _width(points: float) -> str:
    return f'<w:tcW w:w="{round(points * TWIPS)}" w:type="dxa"/>'
