"""Names the cause where a sheet has ratings, but not in a column for each factor."""

import re
from itertools import islice

from django.utils.translation import gettext as _

from apps.worksheets.grid.sheet import Row, address
from apps.worksheets.reading import values
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.vocabulary import FACTORS, meaning

_THREE = re.compile(r"\d\d?(?:\s*[/×x*]\s*\d\d?){2}(?:\s*=\s*\d+)?")
_ROWS_SEARCHED = 40


def explain_missing_ratings(layout: Layout, notes: Notes) -> None:
    for column in layout.columns:
        together = [at for at, text in column.sample.items() if _THREE.fullmatch(text)]
        if 2 * len(together) > len(column.sample) and not column.meaning.has("due"):
            notes.problem(
                "one_cell",
                _("The three ratings share one cell. Give each of them a column of its own."),
                address(together[0], column.index),
            )
            return
    rows = islice(layout.sheet.rows.values(), _ROWS_SEARCHED)
    if {factor for row in rows for factor in _factors_rated_along(row)} == set(FACTORS):
        notes.problem(
            "transposed",
            _(
                "Severity, occurrence and detection are rows here. Transpose the table, so that "
                "each failure mode is a row."
            ),
        )


def _factors_rated_along(row: Row) -> list[str]:
    label, *cells = row.values()
    if not cells or any(values.number(text) is None for text in cells):
        return []
    return [factor for factor in FACTORS if meaning(label).has(factor, strong=True)]
