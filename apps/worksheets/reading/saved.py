"""What an exported worksheet carries besides its table, so that importing it loses nothing.

The team's weights, the settings and whatever else has no column stand packed in the last cells
of the header row. There they survive sorting, deleting rows, and saving as CSV.
"""

import base64
import json
import zlib
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from typing import Any

from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from apps.core import limits
from apps.core.errors import Invalid
from apps.exchange.studyfile.parser import parse_snapshot
from apps.exchange.studyfile.schema import StudyFile
from apps.projects.models import Project
from apps.projects.namesakes import labels_of
from apps.worksheets.grid.sheet import Sheet
from apps.worksheets.reading.columns import ROLES, SCORE_ROLES, Column
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.recognising import Traits

Json = dict[str, Any]
Ratings = dict[str, dict[str, int | float | str]]
"""By member, then by factor or criterion."""

_MARK = "fmea-project:"
_CELL_LENGTH = 30_000  # a spreadsheet cell holds 32,767 characters


@dataclass
class HeldAction:
    id: int
    status: str
    due_on: str = ""
    ratings: Ratings = field(default_factory=dict)
    ratings_after: Ratings = field(default_factory=dict)


@dataclass
class HeldRow:
    id: int
    texts: dict[str, str]
    """Their digests."""
    ratings: Ratings
    actions: list[HeldAction]
    """In the order of the saved study's, which have the texts and the owners."""


@dataclass
class Origin:
    """What the table held when it was exported, so that an edit can be told from a stale cell."""

    project: str
    changed_at: str
    members: dict[str, int]
    rows: list[HeldRow]
    """In the order of the saved study's failure modes."""


def origin_key(project: Project) -> str:
    """An id alone could be that of another installation's project."""
    return f"{project.pk}@{int(project.created_at.timestamp())}"


@dataclass
class SavedProject:
    columns: dict[str, str]
    """By header: the column's role, as `Choices.columns` writes it."""
    statuses: dict[str, str]
    """By the word in the table: an action's status."""
    study: Json
    """The study file without what the table shows."""
    origin: Origin | None = None
    """Release 1.0 wrote none."""
    is_guarded: bool = False
    """Written as CSV, with an apostrophe before whatever looks like a formula."""
    is_table_alone: bool = False
    """The file had no such cells: these were made from its headers."""

    @cached_property
    def parsed(self) -> StudyFile:
        return parse_snapshot(self.study)

    @cached_property
    def labels(self) -> dict[str, str]:
        return labels_of(self.parsed.people)

    def traits(self) -> list[Traits]:
        """Of each failure mode, as it was exported."""
        traits = []
        for at, mode in enumerate(self.study["failure_modes"]):
            held = self.origin.rows[at] if self.origin else None
            texts, ratings = (held.texts, held.ratings) if held else (None, {})
            traits.append(Traits.of(mode["ref"], texts, ratings, mode.get("actions", ())))
        return traits

    def actions(self, at: int) -> list[Json]:
        """Those of a failure mode, with what the table showed of each, as far as that is known."""
        actions = []
        for number, action in enumerate(self.study["failure_modes"][at].get("actions", ())):
            shown = {
                "owner_name": action.get("owner_name") or self.labels.get(action.get("owner"), "")
            }
            if self.origin:
                held = self.origin.rows[at].actions[number]
                shown |= {"due_on": held.due_on, "status": held.status}
            actions.append(action | shown)
        return actions

    @cached_property
    def as_json(self) -> bytes:
        return TypeAdapter(SavedProject).dump_json(self)

    def as_cells(self) -> list[str]:
        text = base64.b64encode(zlib.compress(self.as_json)).decode()
        return [_MARK + text[at : at + _CELL_LENGTH] for at in range(0, len(text), _CELL_LENGTH)]


def header_row(sheet: Sheet) -> int | None:
    for at, row in islice(sheet.rows.items(), 20):
        if any(text.startswith(_MARK) for text in row.values()):
            return at
    return None


def take_project(columns: list[Column], notes: Notes) -> SavedProject | None:
    """Remove the columns that carry the project, and give the others their saved roles."""
    carriers = [c for c in columns if c.heading.parts and c.heading.parts[0].startswith(_MARK)]
    if not carriers:
        return None
    columns[:] = [column for column in columns if column not in carriers]
    try:
        project = _unpack("".join(c.heading.parts[0].removeprefix(_MARK) for c in carriers))
        members = {person.id for person in project.parsed.people}
    except (ValueError, RecursionError, zlib.error, Invalid):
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
        if (role in ROLES or role in SCORE_ROLES) and (not member or member in members):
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


def _unpack(text: str) -> SavedProject:
    def without_nulls(pairs: list[tuple[str, Any]]) -> Json:
        return {key: value for key, value in pairs if value is not None}

    unpacker = zlib.decompressobj()
    packed = unpacker.decompress(base64.b64decode(text), limits.UPLOAD_BYTES)
    if not unpacker.eof:  # cut short, or past the limit
        raise ValueError
    document = json.loads(packed, object_pairs_hook=without_nulls)
    project = TypeAdapter(SavedProject).validate_python(document)
    counts = [len(mode.actions) for mode in project.parsed.failure_modes]
    if project.origin and [len(row.actions) for row in project.origin.rows] != counts:
        raise ValueError
    return project
