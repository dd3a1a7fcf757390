"""What an exported worksheet carries besides its table, so that importing it loses nothing.

The team's weights, the settings and whatever else has no column stand as JSON in the last cells
of the header row. There they survive sorting, deleting rows, and saving as CSV.
"""

import json
from dataclasses import dataclass
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from apps.worksheets.grid.sheet import Sheet
from apps.worksheets.reading.columns import ROLES, SCORE_ROLES, Column
from apps.worksheets.reading.notes import Notes

Json = dict[str, Any]

_OPEN, _CLOSE = "fmea-project<", ">"
_CELL_LENGTH = 30_000  # a spreadsheet cell holds 32,767 characters


@dataclass
class SavedProject:
    columns: dict[str, str]
    """By header: the column's role, as `Choices.columns` writes it."""
    statuses: dict[str, str]
    """By the word in the table: an action's status."""
    study: Json
    """The study file without its failure modes."""
    details: dict[str, Json]
    """By ref: the rest of that failure mode."""

    def as_cells(self) -> list[str]:
        text = json.dumps(vars(self), separators=(",", ":"))
        starts = range(0, len(text), _CELL_LENGTH)
        return [f"{_OPEN}{text[start : start + _CELL_LENGTH]}{_CLOSE}" for start in starts]


def header_row(sheet: Sheet) -> int | None:
    for at, row in islice(sheet.rows.items(), 20):
        if any(text.startswith(_OPEN) for text in row.values()):
            return at
    return None


def take_project(columns: list[Column], notes: Notes) -> SavedProject | None:
    """Remove the columns that carry the project, and give the others their saved roles."""
    carriers = [c for c in columns if c.heading.parts and c.heading.parts[0].startswith(_OPEN)]
    if not carriers:
        return None
    columns[:] = [column for column in columns if column not in carriers]
    text = "".join(column.heading.parts[0][len(_OPEN) : -len(_CLOSE)] for column in carriers)
    try:
        project = TypeAdapter(SavedProject).validate_json(text)
    except ValueError:
        notes.doubt(
            "saved_project",
            _(
                "The project's settings in the last columns are damaged. Only the table was "
                "read, without the team's weights."
            ),
        )
        return None
    unseen = dict(project.columns)
    for column in columns:
        role, _colon, member = unseen.pop(column.heading.text, "extra").partition(":")
        if role in ROLES or role in SCORE_ROLES:
            column.role, column.member = role, member
        else:
            column.role = "extra"
    for header in unseen:
        notes.doubt(
            "saved_column",
            _("The exported column “%(header)s” is missing, or has been renamed.")
            % {"header": header},
        )
    return project
