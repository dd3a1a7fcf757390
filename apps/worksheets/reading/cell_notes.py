"""Names what a person may not see in the sheet: hidden rows, and errors in place of text."""

from django.utils.translation import gettext as _

from apps.worksheets.grid.sheet import address
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.row_kinds import Record
from apps.worksheets.reading.values import is_error


def note_cells(layout: Layout, records: list[Record], notes: Notes) -> None:
    sheet = layout.sheet
    texts = layout.indexes("ref", *TEXT_KEYS, "action", "taken", "owner", "due", "status", "extra")
    for at in (at for record in records for at in record.rows):
        row = sheet.rows[at]
        if at in sheet.hidden_rows:
            message = _("Row %(row)s is hidden in the file, and was read all the same.")
            notes.doubt("hidden_row", message % {"row": at + 1}, address(at, min(row)))
        for index in () if layout.project else texts:
            if index in row and is_error(row[index]):
                message = _("The cell shows the error %(error)s, so it was left empty.")
                notes.doubt("error_cell", message % {"error": row[index]}, address(at, index))
