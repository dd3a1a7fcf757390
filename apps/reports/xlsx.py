"""The report as a workbook: one table to a sheet, with its header in the first row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime, time
from io import BytesIO
from typing import Any

import xlsxwriter
from django.utils.translation import gettext as _

from apps.projects.models import Chapter
from apps.reports.content import (
    actions,
    bands,
    cover,
    form,
    method,
    notes,
    record,
    summary,
    team,
    trust,
)
from apps.reports.content.tables import (
    Cell,
    Column,
    Kind,
    Marked,
    Row,
    Table,
    Tone,
    Value,
    in_words,
)
from apps.reports.palette import ACCENT, FILLS, TONES
from apps.reports.progress import Progress, unwatched
from apps.reports.subject import Subject

_WIDTHS = {Kind.TEXT: (14, 50), Kind.LABEL: (9, 32), Kind.DATE: (14, 14)}
_NUMBER_FORMATS = {Kind.SCORE: "0.0000", Kind.ROUGH: "0.00", Kind.SHARE: "0%"}
_FIRST_EXCEL_DAY = date(1900, 3, 1)
_LONGEST_SHEET_NAME = 31
_A4 = 9


def write_xlsx(subject: Subject, progress: Progress = unwatched) -> bytes:
    output, tables = BytesIO(), [table for table in _tables(subject) if table.rows]
    total, done = sum(len(table.rows) for table in tables), 0
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as workbook:
        created = datetime.combine(subject.as_of, time())
        workbook.set_properties({"subject": subject.status, "created": created})
        writer = Writer(workbook, cover.footer(subject))
        for table in tables:
            sheet = writer.start_sheet(table)
            for number, row in enumerate(table.rows, start=1):
                for index, (column, cell) in enumerate(zip(table.columns, row.cells, strict=True)):
                    writer.write(sheet, number, index, cell, column.kind)
                progress((done := done + 1) / total)
    return output.getvalue()


def _tables(subject: Subject) -> Iterator[Table]:
    details = record.details(subject)
    if limitation := cover.limitation(subject):
        notice = Row([_("Only some items"), Marked(limitation, "warning")])
        details = replace(details, rows=[notice, *details.rows])
    yield details
    if subject.prints(Chapter.SUMMARY):
        figures = [Row([in_words(label), n]) for label, n in summary.headline_figures(subject)]
        figures.append(Row([summary.figures_note(subject), None]))
        yield Table(_("Summary"), [Column(_("What")), Column(_("Count"), Kind.NUMBER)], figures)
        yield bands.bands(subject)
    if subject.prints(Chapter.FORM):
        yield form.fmea_form(subject, stacked=False)
    if subject.prints(Chapter.ACTIONS):
        yield from (actions.action_plan(subject), actions.accepted_risks(subject))
    if subject.prints(Chapter.SUMMARY):
        yield from (summary.flagged_hazards(subject), summary.overlooked_hazards(subject))
        yield bands.heat_map_table(subject)
    if subject.prints(Chapter.NOTES):
        yield notes.notes_and_reasons(subject)
    if subject.prints(Chapter.TEAM):
        yield from (team.team(subject), team.member_weights(subject))
        yield from (team.factor_weights(subject), team.action_weights(subject))
    if subject.prints(Chapter.METHOD):
        yield from (method.steps(subject), method.settings(subject), method.scale(subject.model))
        yield from (method.lookup(subject.model), method.caveats(subject))
    if subject.prints(Chapter.COMPARISON):
        yield from trust.comparison_tables(subject) or ()
    if subject.prints(Chapter.SENSITIVITY):
        yield from (trust.sensitivity(subject), trust.simulation(subject))
    if subject.prints(Chapter.SIGNATURES):
        yield record.revisions(subject)
        if subject.approval:
            approvals = record.approvals(subject)
            rows = [Row([*row.cells[:-1], approvals.note]) for row in approvals.rows]
            yield Table(approvals.title, [*approvals.columns[:-1], Column(_("Note"))], rows)


class Writer:
    def __init__(self, workbook: Any, status: str) -> None:
        self.workbook, self.status = workbook, status
        self.formats: dict[tuple[str, str], Any] = {}
        colours = {"font_color": "#ffffff", "bg_color": ACCENT}
        self.header = workbook.add_format(colours | {"bold": 1, "text_wrap": 1, "valign": "top"})

    def start_sheet(self, table: Table) -> Any:
        sheet = self.add_sheet(table.title)
        for index, column in enumerate(table.columns):
            sheet.set_column(index, index, _width(table, index))
            title = f"{column.group}: {column.title}" if column.group else str(column.title)
            write_text(sheet, 0, index, title, self.header)
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
        sheet.repeat_rows(0)
        return sheet

    def add_sheet(self, title: str) -> Any:
        """Set up for printing."""
        name = re.sub(r"[][:*?/\\']", " ", title)[:_LONGEST_SHEET_NAME].strip()
        sheet = self.workbook.add_worksheet(name)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header(f"&L&A&R{self.status}")
        sheet.set_footer("&C" + _("Page %(page)s of %(pages)s") % {"page": "&P", "pages": "&N"})
        return sheet

    def write(self, sheet: Any, row: int, column: int, cell: Cell, kind: Kind) -> None:
        if isinstance(cell, list):
            tone = _tone_of(cell)
            cell = Marked(("\n" if kind is Kind.TEXT else ", ").join(map(in_words, cell)), tone)
        if isinstance(cell, int | float):
            sheet.write_number(row, column, cell, self.format(_NUMBER_FORMATS.get(kind, "General")))
        elif isinstance(cell, Marked) and isinstance(cell.text, int):
            sheet.write_number(row, column, cell.text, self.format("General", cell.tone))
        elif isinstance(cell, date) and cell >= _FIRST_EXCEL_DAY:
            sheet.write_datetime(row, column, cell, self.format("yyyy-mm-dd"))
        elif text := in_words(cell):
            tone = cell.tone if isinstance(cell, Marked) else "plain"
            write_text(sheet, row, column, text, self.format("General", tone))

    def format(self, number_format: str, tone: str = "plain") -> Any:
        if (key := (number_format, tone)) not in self.formats:
            colour, bold = TONES[tone]
            style = {"num_format": number_format, "font_color": colour, "bold": bold}
            style |= {"bg_color": FILLS[tone]} if tone in FILLS else {}
            placing = {"text_wrap": True, "valign": "top", "align": "left"}
            self.formats[key] = self.workbook.add_format(style | placing)
        return self.formats[key]


def _tone_of(values: list[Value]) -> Tone:
    """A cell has only one. A mild band's must not hide an alarm that follows it."""
    tones = [each.tone if isinstance(each, Marked) else "plain" for each in values]
    if "danger" in tones and not tones[0].startswith("solid"):
        return "danger"
    return tones[0] if tones else "plain"


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    """Never a formula, a link or a number, whatever it looks like."""
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _width(table: Table, index: int) -> int:
    column = table.columns[index]
    narrowest, widest = _WIDTHS.get(column.kind, (9, 16))
    cells = (row.cells[index] for row in table.rows[:200])
    texts = [
        ", ".join(map(in_words, cell)) if isinstance(cell, list) else in_words(cell)
        for cell in cells
    ]
    texts += f"{column.group} {column.title}".split()
    widest = widest if len(table.columns) > 2 else 2 * widest
    return min(max(narrowest, max(map(len, texts)) + 3), widest)
