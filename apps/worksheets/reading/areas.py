"""Puts together the sheets of a workbook that has one for each work area."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from apps.core import limits
from apps.worksheets.reading.failure_modes import FailureMode
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.row_kinds import Record
from apps.worksheets.reading.vocabulary import cell_concepts


@dataclass
class Table:
    """What was read from one sheet."""

    layout: Layout
    modes: list[FailureMode]
    rows: list[int]
    """The row that each failure mode starts on."""
    records: list[Record]


def join_areas(tables: list[Table], notes: Notes) -> list[FailureMode]:
    modes = [mode for table in tables for mode in table.modes]
    for table in tables:
        _name_the_area(table)
    message = _("Each of these sheets was read as a work area: %(names)s.")
    names = ", ".join(table.layout.sheet.name for table in tables)
    notes.info("areas", message % {"names": names})
    if len({mode["ref"] for mode in modes}) == len(modes):
        return modes
    if not any(table.layout.having("ref") for table in tables):
        return [mode | {"ref": str(number)} for number, mode in enumerate(modes, start=1)]
    notes.info("renumbered", _("The sheets use the same refs, so 7 on the second became 2.7."))
    for number, table in enumerate(tables, start=1):
        for mode in table.modes:
            mode["ref"] = f"{number}.{mode['ref'][4 - limits.KEY_LENGTH :]}"
    return modes


def _name_the_area(table: Table) -> None:
    """The sheet's name becomes the item, and what a row had there is kept in its notes."""
    name = table.layout.sheet.name.strip()
    is_untitled = not name or "untitled" in cell_concepts(name.rstrip("0123456789 ()"))
    header = next((excerpt(c.heading.text) for c in table.layout.having("item")), "") or _("Item")
    for mode in table.modes:
        own = mode.get("item", "")
        if own and (is_untitled or table.layout.is_structured):
            continue
        if own and own.casefold() != name.casefold():
            mode["notes"] = "\n".join(filter(None, [f"{header}: {own}", mode.get("notes")]))
        mode["item"] = name
