"""What both documents are made of: a header, one wide table with shared cells, and a closing."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from django.utils.translation import gettext as _

from apps.core.figures import NO_SCORE
from apps.projects.header import header_of
from apps.projects.models import Element
from apps.projects.namesakes import labels_of
from apps.reports.content import record
from apps.reports.content.tables import Cell, Column, Kind, Marked, Row, Table, Value
from apps.reports.subject import Subject
from apps.structure.tree import ElementNode, Tree

CONTROLS = ("prevention_controls", "detection_controls", "controls")

Line = dict[str, tuple[Hashable, Cell]]
"""By the column's key: whose cell it is, and what it says. Neighbours with one owner share it."""


@dataclass(frozen=True)
class Sheet:
    table: Table
    """Every row has all of its cells, shared or not."""
    continued: Sequence[Sequence[bool]]
    """For each cell, whether it is the one above it."""
    explanations: Sequence[Table]
    """They follow the table at once."""
    closing_title: str
    closing: Sequence[Table] = ()
    """Before the signatures."""
    header_title: str = ""
    warning: str = ""
    """What a reader must not miss. It stands above the table."""


def owned(owner: Hashable, /, **cells: Cell) -> Line:
    return {key: (owner, cell) for key, cell in cells.items()}


def laid_out(
    title: str, columns: Mapping[str, Column], lines: Sequence[Line], note: str
) -> tuple[Table, list[list[bool]]]:
    """Without the optional columns that nothing stands in."""
    filled = {key for line in lines for key, (_owner, cell) in line.items() if cell}
    kept = {key: each for key, each in columns.items() if key in filled or not each.optional}
    rows, continued = [], []
    above: Line = {}
    for line in lines:
        rows.append(Row([line[key][1] if key in line else None for key in kept]))
        continued.append([key in line and line[key] == above.get(key) for key in kept])
        above = line
    return Table(title, list(kept.values()), rows, note), continued


def lines_of(*values: Value) -> list[Value]:
    return [value for value in values if (value.text if isinstance(value, Marked) else value)]


def work_element(element: ElementNode) -> list[Value]:
    kind = str(Element.Kind(element.kind).label) if element.kind else ""
    return lines_of(element.label, Marked("" if kind == element.label else kind, "muted"))


def header(subject: Subject) -> list[tuple[str, Cell]]:
    """A gap shows in the fields that suit the kind. Other empty ones are left out."""
    study = subject.study
    asked = {label for label, _value in header_of(study.kind, study.record)}
    pairs = ((str(row.cells[0]), row.cells[1]) for row in record.details(subject).rows)
    team = ", ".join(labels_of(study.people).values())
    return [
        (label, value or NO_SCORE)
        for label, value in (*pairs, (_("The team"), team))
        if value or label in asked
    ]


def legend(tree: Tree) -> Table:
    columns = [Column(_("Symbol"), Kind.LABEL), Column(_("Meaning"))]
    rows = [
        Row([Marked(symbol, "strong"), meaning or _("Special characteristic")])
        for symbol, meaning in tree.symbols.items()
    ]
    return Table(_("Special symbols"), columns, rows)


def signatures(subject: Subject) -> Iterable[Table]:
    """A customer has no use for an empty column of certificate numbers."""
    for table in (record.approvals(subject), record.team_signatures(subject)):
        columns = [replace(each, optional=each.kind is Kind.LABEL) for each in table.columns]
        yield replace(table, columns=columns)
