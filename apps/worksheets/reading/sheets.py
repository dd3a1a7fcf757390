"""Which sheets of a workbook are read: one, one for each work area, or one for each step."""

from contextlib import suppress
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.worksheets.grid.sheet import Sheet, Workbook
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import RATING_ROLES, STRUCTURE_ROLES
from apps.worksheets.reading.layout import Layout, apply_choices, find_layout
from apps.worksheets.reading.notes import Kind, Notes
from apps.worksheets.reading.responses import Rearranged, by_rater
from apps.worksheets.reading.steps import is_after_the_action, join_steps, names_of, tables_of
from apps.worksheets.reading.structure.columns import assign_structure, has_structure, keep_flat
from apps.worksheets.reading.telling import Expectation


@dataclass
class Selection:
    main: Layout
    """The sheet that choices of rows and columns are about."""
    counts: dict[str, int]
    """How many rated rows each sheet seems to have."""
    areas: list[Layout] = field(default_factory=list)
    """With `main` among them, if each sheet is read as a work area."""
    steps: list[str] = field(default_factory=list)
    """The names of the sheets that were joined to `main`."""
    has_like_sheets: bool = False
    side_sheets: list[str] = field(default_factory=list)
    """The names of those that gave the structure or the control plan."""

    @property
    def layouts(self) -> list[Layout]:
        return self.areas or [self.main]

    @property
    def names(self) -> list[str]:
        read = {*(layout.sheet.name for layout in self.layouts), *self.steps, *self.side_sheets}
        return [name for name in self.counts if name in read]


def select_sheets(
    workbook: Workbook, choices: Choices, expected: Expectation, *, guess_areas: bool
) -> Selection:
    sheets = [by_rater(sheet, choices.skip_rows) for sheet in workbook.sheets if sheet.rows]
    layouts = [find_layout(sheet, expected) for sheet in sheets]
    counts = {layout.sheet.name: layout.rated_rows for layout in layouts}
    is_named = bool(choices.sheet) and workbook.format != "csv"
    first = _named(layouts, choices.sheet) if is_named else _likeliest(layouts)
    main = find_layout(first.sheet, expected, choices.header_rows) if choices.header_rows else first
    others = [layout for layout in layouts if layout is not first and not layout.sheet.hidden]
    twins = [each for each in others if each.headers == first.headers and _has_rows(each, main)]
    selection = Selection(main, counts, has_like_sheets=bool(twins) and not main.project)
    if _is_structured(main, [] if is_named else others, choices):
        for layout in (main, *others):
            assign_structure(layout)
    is_guessed = guess_areas and selection.has_like_sheets and not is_named
    if not main.project and (is_guessed if choices.all_sheets is None else choices.all_sheets):
        apply_choices(main, choices.columns)
        areas = (main if each is first else _as_area(each, main, choices) for each in layouts)
        selection.areas = [each for each in areas if each]
    else:
        if not isinstance(main.sheet, Rearranged):
            _join(selection, [] if is_named else others, expected, split=not choices.header_rows)
        apply_choices(selection.main, choices.columns)
    for layout in selection.layouts if not (main.is_structured or main.project) else ():
        keep_flat(layout)
    return selection


def _is_structured(main: Layout, others: list[Layout], choices: Choices) -> bool:
    if main.project or choices.structure:
        return not main.project and choices.structure == "structured"
    is_chosen = any(role in STRUCTURE_ROLES for role in choices.columns.values())
    return is_chosen or has_structure(main, others)


def _has_rows(layout: Layout, main: Layout) -> bool:
    return layout.rated_rows > 0 if main.rated_rows else bool(names_of(layout))


def _likeliest(layouts: list[Layout]) -> Layout:
    def is_a_later_step(layout: Layout) -> bool:
        rated = (other for other in layouts if other is not layout and other.rated_rows)
        return is_after_the_action(layout) and any(
            names_of(other) & names_of(layout) and not is_after_the_action(other) for other in rated
        )

    def merit(layout: Layout) -> tuple[bool, int, bool, tuple[int, ...], int]:
        # A sheet that describes the scales can have more rows of numbers than the FMEA itself.
        factors = layout.having(*layout.factors)
        is_worded = layout.is_complete and all(c.sample and not c.numbers for c in factors)
        is_fmea = layout.names_failure_modes and (layout.rated_rows > 0 or is_worded)
        is_fmea = is_fmea and not is_a_later_step(layout)
        return is_fmea, layout.rated_rows, not layout.sheet.hidden, layout.merit, len(layout.body)

    return max(layouts, key=merit)


def _named(layouts: list[Layout], name: str) -> Layout:
    exact = [each for each in layouts if each.sheet.name == name]
    alike = [e for e in layouts if e.sheet.name.strip().casefold() == name.strip().casefold()]
    if not exact and not alike:
        raise Invalid(
            _("No sheet named “%(name)s” has any content. The sheets are: %(sheets)s.")
            % {"name": name, "sheets": ", ".join(each.sheet.name for each in layouts)},
            place="sheet",
        )
    return (exact or alike)[0]


def _as_area(layout: Layout, main: Layout, choices: Choices) -> Layout | None:
    """The sheet under the main one's risk model, if it is an assessment of the same kind."""
    if layout.sheet.hidden or layout.project:
        return None
    if choices.header_rows:
        with suppress(Invalid):  # the sheet ends above those rows
            told = find_layout(layout.sheet, Expectation((main.model,)), choices.header_rows)
            layout = told if told.headers == main.headers else layout
    if layout.headers == main.headers:
        _take_roles(layout, main)
        return layout if names_of(layout) else None
    if not (layout.names_failure_modes and _has_rows(layout, main)):
        return None
    is_summary = names_of(layout) & names_of(main) and len(layout.columns) < len(main.columns) - 2
    is_alike = layout.model == main.model and layout.is_complete == main.is_complete
    return layout if is_alike and not (is_summary or layout.rivals) else None


def _take_roles(layout: Layout, main: Layout) -> None:
    """The fullest sheet shows best what each header means."""
    told = {c.index: c for c in main.columns if c.sample or c.role != "ignore" or c in main.chosen}
    for column in layout.columns:
        if same := told.get(column.index):
            column.role, column.member = same.role, same.member
            column.action_kind = same.action_kind
        elif column.role in RATING_ROLES and main.having(column.role):
            column.role = "extra"
    layout.is_structured = main.is_structured
    layout.model, layout.notes = main.model, Notes(layout.notes.of(Kind.SKIPPED))


def _join(
    selection: Selection, others: list[Layout], expected: Expectation, *, split: bool
) -> None:
    tables: list[Sheet] = tables_of(selection.main.sheet) if split else []
    if tables and not selection.main.project:
        parts = [find_layout(table, expected) for table in tables]
        for part in parts if selection.main.is_structured else ():
            assign_structure(part)
        rated = _likeliest(parts)
        rest = [part for part in parts if part is not rated]
        if joined := join_steps(rated, rest):
            selection.main = rated
            for part in (each for each in rest if each not in joined):
                message = _(
                    "A table with other columns starts here and was not read. To read it "
                    "instead, choose this row as the header."
                )
                rated.notes.doubt(
                    "second_table",
                    message,
                    f"{part.sheet.name}!{part.columns[0].letter}{part.band[0] + 1}",
                )
    selection.steps = [step.sheet.name for step in join_steps(selection.main, others)]
