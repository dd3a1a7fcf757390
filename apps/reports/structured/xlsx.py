"""Either document as a workbook. A shared cell is repeated in grey, so that a filter finds it."""

from dataclasses import replace
from datetime import datetime, time
from io import BytesIO
from itertools import groupby
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from apps.reports.content import record
from apps.reports.content.tables import (
    Cell,
    Column,
    Kind,
    Marked,
    Row,
    Table,
    Value,
    facts,
    in_words,
)
from apps.reports.palette import ACCENT, DANGER, FILLS, INK, MUTED, RULE, SHADE, WHITE
from apps.reports.pictures import LARGE, smaller
from apps.reports.progress import Progress
from apps.reports.structured.sheet import Sheet, header, signatures
from apps.reports.subject import Subject
from apps.reports.xlsx import Writer, write_text

_HEADINGS = 3  # the row, from 0. Above it: the title, a line of the header, and the bands
_WIDTHS = {Kind.TEXT: 22, Kind.LABEL: 12, Kind.DATE: 12, Kind.NUMBER: 6}
_LOGO_PIXELS = (200, 44)
_LINES_IN_A_ROW = 22  # a spreadsheet's rows have a greatest height, and hide what is beyond it


def write_xlsx(subject: Subject, sheet: Sheet, paper: int, progress: Progress) -> bytes:
    output = BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as workbook:
        created = datetime.combine(subject.as_of, time())
        workbook.set_properties({"subject": subject.status, "created": created})
        writer = _FormWriter(workbook, subject.status)
        writer.write_form(subject, sheet, paper, progress)
        plain = Writer(workbook, subject.status)
        for table in filter(lambda each: each.rows, _further_tables(subject, sheet)):
            page = plain.start_sheet(table)
            for number, row in enumerate(table.rows, start=1):
                for index, (column, cell) in enumerate(zip(table.columns, row.cells, strict=True)):
                    plain.write(page, number, index, cell, column.kind)
    return output.getvalue()


def _further_tables(subject: Subject, sheet: Sheet) -> list[Table]:
    pairs = [*header(subject), (_("Note"), sheet.table.note)]
    approval, team = signatures(subject)
    rows = [Row([*row.cells, approval.note]) for row in approval.rows]
    return [
        facts(_("Record"), (_("Project"), subject.study.name), pairs),
        *sheet.explanations,
        *sheet.closing,
        replace(approval, columns=[*approval.columns, Column(_("Note"))], rows=rows),
        team,
        record.revisions(subject),
    ]


class _FormWriter(Writer):
    """Its cells are ruled."""

    def format(self, number_format: str, tone: str = "plain") -> Any:
        is_new = (number_format, tone) not in self.formats
        style = super().format(number_format, tone)
        if is_new:
            style.set_border(1)
            style.set_border_color(RULE)
        return style

    def write_form(self, subject: Subject, sheet: Sheet, paper: int, progress: Progress) -> None:
        table = sheet.table
        page = self.add_sheet(table.title)
        page.set_paper(paper)
        page.set_margins(0.4, 0.4, 0.7, 0.7)
        page.repeat_rows(0, _HEADINGS)
        page.freeze_panes(_HEADINGS + 1, 1)
        page.autofilter(_HEADINGS, 0, _HEADINGS + len(table.rows), len(table.columns) - 1)
        widths = [_width(table, index) for index in range(len(table.columns))]
        for index, width in enumerate(widths):
            page.set_column(index, index, width)
        self._write_top(page, subject, sheet, sum(widths))
        self._write_headings(page, table)
        for number, (row, shared) in enumerate(zip(table.rows, sheet.continued, strict=True), 1):
            for index, (column, cell) in enumerate(zip(table.columns, row.cells, strict=True)):
                page.write_blank(_HEADINGS + number, index, None, self.format("General"))
                value = _one_value(cell, repeated=shared[index])
                self.write(page, _HEADINGS + number, index, value, column.kind)
            progress(number / len(table.rows))

    def _write_top(self, page: Any, subject: Subject, sheet: Sheet, width: float) -> None:
        last = len(sheet.table.columns) - 1
        title = " · ".join((sheet.table.title, subject.study.name, subject.status))
        if subject.logo:  # at the top of the title's row, which is made high enough for both
            logo = smaller(subject.logo, LARGE)
            scale = logo.fitted(*_LOGO_PIXELS)[0] / logo.width
            placed = {"x_scale": scale, "y_scale": scale, "x_offset": 4, "y_offset": 4}
            page.set_row_pixels(0, _LOGO_PIXELS[1] + 32)
            picture = {"image_data": BytesIO(logo.content), "description": _("Logo")}
            page.insert_image(0, 0, "logo.jpg", picture | placed)
        self._across(page, 0, 0, last, title, bold=True, font_size=13, font_color=INK)
        pairs = (f"{label}: {in_words(_one_value(value))}" for label, value in header(subject))
        details = " · ".join(filter(None, (sheet.warning, *pairs)))
        page.set_row(1, 15 * min(len(details) // width + 1, 6))
        colour = DANGER if sheet.warning else MUTED
        self._across(page, 1, 0, last, details, font_color=colour, text_wrap=True, valign="top")

    def _write_headings(self, page: Any, table: Table) -> None:
        look = {"bold": True, "border": 1, "border_color": WHITE}
        band = look | {"font_color": WHITE, "bg_color": ACCENT, "align": "center"}
        for title, members in groupby(enumerate(table.columns), key=lambda pair: pair[1].group):
            places = [index for index, _column in members]
            self._across(page, _HEADINGS - 1, places[0], places[-1], title, **band)
        style = self.workbook.add_format(
            look | {"bg_color": SHADE, "text_wrap": 1, "valign": "top"}
        )
        for index, column in enumerate(table.columns):
            write_text(page, _HEADINGS, index, str(column.title), style)

    def _across(self, page: Any, row: int, first: int, last: int, text: str, **look: Any) -> None:
        style = self.workbook.add_format(look)
        if last > first:
            page.merge_range(row, first, row, last, "", style)
        write_text(page, row, first, text, style)


def _one_value(cell: Cell, *, repeated: bool = False) -> Value:
    """A cell has one tone, and an alarm's goes first. Numbers and dates stay what they are."""
    if not isinstance(cell, list | str | Marked):
        return cell
    if not (values := cell if isinstance(cell, list) else [cell]):
        return None
    tones = [each.tone if isinstance(each, Marked) else "plain" for each in values]
    alarms = [tone for tone in tones if tone == "danger" or tone.startswith("solid")]
    tone = next(iter(alarms or [tone for tone in tones if tone in FILLS] or tones))
    return Marked("\n".join(map(in_words, values)), "muted" if repeated and not alarms else tone)


def _width(table: Table, index: int) -> int:
    cells = (row.cells[index] for row in table.rows)
    texts = (cell if isinstance(cell, list) else [cell] for cell in cells)
    longest = max((sum(len(in_words(each)) for each in cell) for cell in texts), default=0)
    usual = _WIDTHS[table.columns[index].kind]
    return min(max(usual, longest // _LINES_IN_A_ROW), 255)
