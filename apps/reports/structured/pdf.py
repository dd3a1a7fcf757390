"""Either document on paper."""

from django.utils.translation import gettext as _
from reportlab.platypus import CondPageBreak, Spacer

from apps.reports.content import record
from apps.reports.content.tables import Cell, Column, Marked, Row, Table, Value, in_words
from apps.reports.palette import DANGER, MUTED
from apps.reports.pdf.blocks import Drawn, Text, draw_picture
from apps.reports.pdf.document import PdfDocument
from apps.reports.pdf.grid import Grid
from apps.reports.pdf.typeset import Typeset
from apps.reports.pictures import LARGE
from apps.reports.progress import Progress
from apps.reports.structured.sheet import Sheet, header, signatures
from apps.reports.structured.spanning import SpanningGrid
from apps.reports.subject import Subject

_SIZE = 7
_LOGO_ROOM = (150, 34)
_FIELD_WIDTH = 150
_CLOSING_WIDTH = 778  # as on A4: a short table is hard to follow across a wider page


def write_pdf(
    subject: Subject, sheet: Sheet, paper: tuple[float, float], progress: Progress
) -> bytes:
    study, table = subject.study, sheet.table
    title = " · ".join(filter(None, (study.record.fmea_number, study.name)))
    document = PdfDocument(paper, title, subject.status, progress, draft=subject.is_draft)
    document.chapter(table.title)
    if subject.logo:
        document.story.append(_logo(subject.logo, document.room))
    document.story.append(Text(" ".join(study.name.split()), 11, bold=True, after=6))
    if sheet.header_title:
        document.story.append(Text(sheet.header_title, 8, MUTED, bold=True, after=2))
    fields = _in_columns(header(subject), int(document.room // _FIELD_WIDTH))
    document.story += [Grid(Typeset(fields, document.room, 8), ruled=False, headed=False)]
    document.story += [Spacer(0, 8), Text(table.note, 7.5, MUTED)]
    if sheet.warning:
        document.story.append(Text(sheet.warning, 9, DANGER, bold=True))
    if table.rows:
        document.expect(len(table.rows))
        document.story.append(SpanningGrid(sheet, document.room, _SIZE, document.advance))
    else:
        document.story.append(Text(_("There is nothing to report yet")))

    # The page's own header needs the whole width back.
    whole_width, document.room = document.room, _CLOSING_WIDTH
    for each in sheet.explanations:
        document.table(each, 8, ruled=False)
    document.story.append(CondPageBreak(200))
    document.chapter(sheet.closing_title, own_page=False)
    for each in sheet.closing:
        document.table(each, 8, ruled=False)
    for each in signatures(subject):
        document.table(each, 8, box=200, least_height=30)
    document.table(record.revisions(subject), ruled=False)
    document.room = whole_width
    return document.to_bytes()


def _logo(jpeg: bytes, room: float) -> Drawn:
    height = _LOGO_ROOM[1] + 8
    return Drawn(room, height, lambda on: draw_picture(on, jpeg, LARGE, (0, height), _LOGO_ROOM))


def _in_columns(pairs: list[tuple[str, Cell]], count: int) -> Table:
    cells: list[Cell] = [[Marked(label, "muted"), *_values(value)] for label, value in pairs]
    cells += [None] * (-len(cells) % count)
    rows = [Row(cells[start : start + count]) for start in range(0, len(cells), count)]
    return Table("", [Column("")] * count, rows)


def _values(cell: Cell) -> list[Value]:
    values = cell if isinstance(cell, list) else [cell]
    return [each if isinstance(each, Marked) else in_words(each) for each in values]
