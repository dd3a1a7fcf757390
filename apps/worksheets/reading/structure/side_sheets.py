"""Sheets that list no failure modes: the structure, the functions and the control plan."""

from dataclasses import dataclass
from itertools import islice

from django.utils.translation import gettext as _

from apps.projects.models import ControlLine
from apps.worksheets.grid.cells import one_line
from apps.worksheets.grid.sheet import Sheet, address
from apps.worksheets.reading import values
from apps.worksheets.reading.header import Heading, headings
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.structure.columns import role_of
from apps.worksheets.reading.structure.outline import Cells, Json, Outline, key_of, split_number
from apps.worksheets.reading.structure.words import named
from apps.worksheets.reading.vocabulary import meaning

_ROWS_SEARCHED = 30
_MOST_COLUMNS = 60


@dataclass
class SideSheet:
    sheet: Sheet
    roles: dict[int, str]
    """By column."""
    unread: list[str]
    """The other headers."""
    header_end: int

    @property
    def is_control_plan(self) -> bool:
        return len({*self.roles.values()} & {*ControlLine.FIELDS}) > 1

    def rows(self) -> list[tuple[int, dict[str, str]]]:
        """A blank whole or step is the one above."""
        found, above = [], dict[str, str]()
        for at in (at for at in self.sheet.rows if at > self.header_end):
            cells: dict[str, str] = {}
            for index, role in self.roles.items():
                text = self.sheet.shown(at, index)
                if text and not (values.is_error(text) or values.says_nothing(text)):
                    cells[role] = "\n".join(filter(None, (cells.get(role), text)))
            if not cells:
                continue
            if cells.get("whole", above.get("whole")) == above.get("whole"):
                has_step = cells.keys() & {"item", "step_number"}
                same = ("whole",) if has_step else ("whole", "item", "step_number")
                cells = {role: above[role] for role in same if role in above} | cells
            found.append((at, above := cells))
        return found


def side_sheet(sheet: Sheet) -> SideSheet | None:
    bands = [(at, at + more) for at in islice(sheet.rows, _ROWS_SEARCHED) for more in (0, 1)]
    tables = (_table(sheet, band) for band in bands if 1 < len(sheet.rows[band[0]]) < _MOST_COLUMNS)
    best = max(filter(None, tables), key=lambda each: len({*each.roles.values()}), default=None)
    if best is None or not {"item", "step_number"} & {*best.roles.values()}:
        return None
    has_more = {*best.roles.values()} - {"item", "step_number"}
    return best if has_more else None


def _table(sheet: Sheet, band: tuple[int, int]) -> SideSheet | None:
    top, bottom = band
    lower = sheet.rows.get(bottom, {})
    # A second row of headers leaves gaps under the first, and the first row of data seldom does.
    if bottom > top and min(sheet.rows[top]) in lower and len(sheet.rows[top]) >= len(lower):
        return None
    found = headings(sheet, band)
    roles = {index: role for index, heading in found.items() if (role := _role(heading))}
    if any(meaning(each.text).has("name", strong=True) for each in found.values()):
        return None
    if len({*roles.values()} & {*ControlLine.FIELDS}) > 1:  # a plan's "Process" is its step
        stand_in = "characteristic" if "item" in roles.values() else "item"
        roles = {index: stand_in if role == "whole" else role for index, role in roles.items()}
    unread = [each.text for index, each in found.items() if index not in roles and each.text]
    return SideSheet(sheet, roles, unread, bottom)


def _role(heading: Heading) -> str:
    for text in (heading.text, *heading.groups[-1:]):
        if role := named(text, "plan") or role_of(text):
            return role
        if meaning(text).has("ref", strong=True):
            break
    return ""


def read_side_sheet(side: SideSheet, outline: Outline, notes: Notes) -> None:
    for at, cells in side.rows():
        place = f"{side.sheet.name}!{address(at, min(side.roles))}"
        if not side.is_control_plan:
            function, _origin = outline.take(cells, has_failure=False)
        elif function := _controlled(cells, outline):
            texts = {name: cells.get(name) for name in ControlLine.FIELDS}
            outline.add("control_plan", function=function["id"], **texts)
        else:
            message = _("This line of the control plan names no step, or no means of control.")
            notes.skipped("control_line", message, place)
        symbol = one_line(cells.get("symbol", ""))
        if function and symbol and not outline.mark(function, symbol):
            message = _("“%(text)s” was not taken as this characteristic's special symbol.")
            notes.doubt("symbol", message % {"text": excerpt(symbol)}, place)
    if side.unread:
        message = _("These columns of sheet “%(sheet)s” were left out: %(headers)s.")
        said = {"sheet": side.sheet.name, "headers": excerpt(", ".join(side.unread), 300)}
        notes.skipped("side_columns", message % said)


def _controlled(cells: Cells, outline: Outline) -> Json | None:
    """The function whose characteristic a line watches. It is new unless just one fits."""
    if not any(map(cells.get, ControlLine.FIELDS)):
        return None
    number = cells.get("step_number") or split_number(cells.get("item", ""))[0]
    if not (focus := outline.numbered(number) or outline.focus(cells)):
        return None
    given = {name: cells.get(name, "") for name in ("requirement", "characteristic")}
    text = cells.get("function", "")

    def fits(function: Json) -> bool:
        own = {name: key_of(function.get(name, "")) for name in given}
        if any(own[name] and said and own[name] != key_of(said) for name, said in given.items()):
            return False
        whole = key_of(" ".join([function["text"], *own.values()]))
        return any(said and key_of(said) in whole for said in (text, *given.values()))

    fitting = list(filter(fits, outline.functions_of[focus["id"]]))
    if len(fitting) != 1:
        return outline.function(focus, text, **given)
    fitting[0].update({name: said for name, said in given.items() if said})
    return fitting[0]
