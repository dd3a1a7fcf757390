"""Gives the rows that were read their structure, and the study its kind and its header."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from apps.core import limits
from apps.worksheets.grid.sheet import Workbook, address
from apps.worksheets.reading import values
from apps.worksheets.reading.areas import Table
from apps.worksheets.reading.columns import STRUCTURE_ROLES
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.sheets import Selection
from apps.worksheets.reading.structure.chains import Chains, Row, effect_lines
from apps.worksheets.reading.structure.columns import kind_of
from apps.worksheets.reading.structure.exported import follow_edits
from apps.worksheets.reading.structure.outline import PARTS, Json, Outline
from apps.worksheets.reading.structure.side_sheets import read_side_sheet, side_sheet
from apps.worksheets.reading.structure.title_block import read_title_blocks
from apps.worksheets.reading.texts import TextReader
from apps.worksheets.reading.vocabulary import cell_concepts

_OF_THE_FUNCTION = ("function", "requirement", "characteristic")
_OF_THE_ORIGIN = ("work_element", "work_kind")


def read_structure(
    workbook: Workbook,
    selection: Selection,
    tables: list[Table],
    modes: list[Json],
    *,
    name: str,
    dates: str,
) -> Json:
    """Links `modes` to the structure. Gives the keys that the study gains."""
    main, notes = selection.main, selection.main.notes
    unread = [
        sheet
        for sheet in workbook.sheets
        if not (sheet.hidden or sheet.name in selection.names or selection.counts.get(sheet.name))
    ]
    sides = list(filter(None, map(side_sheet, unread)))
    blocks = [(each.sheet, each.band[0]) for each in selection.layouts]
    ends = {side.sheet.name: side.header_end for side in sides}
    blocks += [(sheet, ends.get(sheet.name, limits.FAILURE_MODES)) for sheet in unread]
    record = read_title_blocks(blocks, dates, notes)
    kind = kind_of(selection.layouts)
    plans = [side for side in sides if side.is_control_plan and kind == "process"]
    outlines = [side for side in sides if not side.is_control_plan]
    selection.side_sheets = [side.sheet.name for side in (*outlines, *plans)]

    outline = Outline(record.get("subject") or name, is_process=kind == "process")
    for side in outlines:
        read_side_sheet(side, outline, notes)
    chains = Chains(outline, notes)
    for mode in modes:
        if "effect" in mode:
            mode["effect"] = effect_lines(mode["effect"])
    for row in rows_of(tables, modes):
        chains.place(row)
    chains.finish()
    for side in plans:
        read_side_sheet(side, outline, notes)
    _check_sizes(outline, notes)
    wholes = [each for each in outline.parts["elements"] if each["level"] == "whole"]
    if len(wholes) == 1 and main.having("whole"):
        record.setdefault("subject", wholes[0]["name"][: limits.NAME_LENGTH].strip())
    return {"kind": kind, "record": record, "structure": outline.parts}


def follow_export(study: Json, table: Table, *, is_merge: bool) -> None:
    """For the study that was restored from a full export."""
    if study.get("structure", {}).get("elements"):
        rows = list(rows_of([table], study["failure_modes"]))
        roles = {column.role for column in table.layout.columns}
        follow_edits(study, rows, roles, table.layout.notes, is_merge=is_merge)


def structure_cells(tables: list[Table], modes: list[Json]) -> list[dict[str, str]]:
    """Of each row, for a merge."""
    if not any(table.layout.having(*STRUCTURE_ROLES) for table in tables):
        return [{}] * len(modes)
    return [
        {role: text for role, text in row.cells.items() if text and role != "item"}
        for row in rows_of(tables, modes)
        if row.mode is not None
    ]


def rows_of(tables: list[Table], modes: list[Json]) -> Iterator[Row]:
    """`modes` are those of all the tables, in order."""
    remaining = iter(modes)
    for table in tables:
        layout, texts, above = table.layout, TextReader(table.layout), dict[str, str]()
        own = {at: next(remaining) for at in table.rows}
        spans = {record.rows[0]: record.rows for record in table.records}
        column = next(iter(layout.indexes("name")), 0)
        for at in sorted(own.keys() | layout.outline_rows):
            mode = own.get(at)
            cells = {role: texts.joined(spans.get(at, [at]), role) for role in STRUCTURE_ROLES}
            cells["item"] = texts.joined([at], "item")
            if not layout.project:
                above = cells = _filled(cells, above, (mode or {}).get("item", ""))
            place = address(at, column)
            yield Row(mode, cells, f"{layout.sheet.name}!{place}" if tables[1:] else place)


def _filled(own: dict[str, str], above: dict[str, str], item: str) -> dict[str, str]:
    """A blank is the text above, as long as the levels over it go on."""
    cells = {
        role: above.get(role, "") if text and values.is_ditto(text) else text
        for role, text in own.items()
    }
    for role, text in cells.items():  # a symbol can be any sign, but no dash
        is_empty = text in ("-", "–") or "nothing" in cell_concepts(text)
        if text and (is_empty if role == "symbol" else values.says_nothing(text)):
            cells[role] = ""
    cells["whole"] = cells["whole"] or above.get("whole", "")
    # The flat reading has filled in a chain's item: from above, a heading or the sheet's name.
    cells["item"] = cells["item"] or item or above.get("item", "")
    goes_on = all(cells[role] == above.get(role) for role in ("whole", "item"))
    if goes_on and cells["step_number"] in ("", above["step_number"]):
        cells["step_number"] = above["step_number"]
        if not own["function"]:
            is_same = not any(map(own.get, _OF_THE_FUNCTION))
            cells |= {role: above[role] for role in (_OF_THE_FUNCTION if is_same else ["function"])}
        # In a sheet that repeats the step on every row, a blank work element is none.
        if not own["item"] and not any(map(own.get, _OF_THE_ORIGIN)):
            cells |= {role: above[role] for role in _OF_THE_ORIGIN}
            cells["work_function"] = cells["work_function"] or above["work_function"]
    return cells


def _check_sizes(outline: Outline, notes: Notes) -> None:
    for part in PARTS:
        nodes = outline.parts[part]
        if len(nodes) > limits.STRUCTURE_PARTS:
            message = _("A structure holds at most %(limit)d of these.")
            notes.problem("too_large", message % {"limit": limits.STRUCTURE_PARTS})
        for text in (t for node in nodes for t in node.values() if len(t) > limits.TEXT_LENGTH):
            message = _("This text is longer than the limit of %(limit)s characters.")
            notes.problem("too_long", f"{message % {'limit': limits.TEXT_LENGTH}} “{text[:60]}…”")
