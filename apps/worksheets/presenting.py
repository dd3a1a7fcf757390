"""What the preview page shows of a reading."""

from itertools import islice
from typing import Any

from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import RATING_ROLES, ROLES, Column, role_label
from apps.worksheets.reading.notes import Kind, excerpt
from apps.worksheets.reading.vocabulary import FACTORS
from apps.worksheets.selectors import Preview

_FIRST_ROWS = 5
_MOST_COLUMNS = 400  # each posts two fields, and Django takes 1,000


def present(preview: Preview, choices: Choices) -> dict[str, Any]:
    reading, plan = preview.reading, preview.plan
    columns = [c for c in reading.layout.columns if c.sample or c.heading.text]
    first = list(map(_row, reading.rows[:_FIRST_ROWS], reading.study["failure_modes"]))
    # Problems make most other notes about single cells moot.
    notes = [] if reading.works_unrated else reading.notes.of(Kind.DOUBT, Kind.SKIPPED, Kind.INFO)
    return {
        "reading": reading,
        "plan": plan,
        "counts": plan and dict(plan.counts),
        "differences": plan.differences if plan else [],
        "notes": sorted(notes, key=lambda note: (note.kind == Kind.INFO, bool(note.cell))),
        "other_sheets": [s.name for s in reading.workbook.sheets if s is not reading.layout.sheet],
        "roles": ROLES.items(),
        "columns": [_column(column, choices) for column in columns[:_MOST_COLUMNS]],
        "first_rows": first,
        "filled": {key for row in first for key, value in row.items() if value},
        "is_plain_list": [problem.code for problem in reading.problems] == ["no_ratings"],
    }


def _column(column: Column, choices: Choices) -> dict[str, Any]:
    role, _colon, member = choices.columns.get(column.letter, "").partition(":")
    return {
        "letter": column.letter,
        "header": excerpt(column.heading.text, 80),
        "values": [excerpt(text, 30) for text in islice(column.sample.values(), 3)],
        "label": role_label(column.role),
        "member": column.member,
        "is_rating": column.role in RATING_ROLES,
        "chosen_role": role,
        "chosen_member": member,
    }


def _row(number: int, mode: dict[str, Any]) -> dict[str, Any]:
    ratings = mode.get("ratings", {}).values()
    levels = [", ".join(str(each.get(factor, "–")) for each in ratings) for factor in FACTORS]
    return mode | {"row": number, "levels": levels}
