"""Reads a worksheet into a study file, and tells how it did so."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.core.vocabulary import follow_project
from apps.library.definitions import ScaleDefinition
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.registry import WORDED_MODELS
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.scales import ACTION_CRITERIA, RATING_SCALES
from apps.worksheets.grid.decoding import ENCODINGS
from apps.worksheets.grid.delimited import unguard_sheet
from apps.worksheets.grid.files import open_workbook
from apps.worksheets.grid.sheet import Workbook, address
from apps.worksheets.reading.actions import ActionReader
from apps.worksheets.reading.areas import Table, join_areas
from apps.worksheets.reading.cell_notes import note_cells
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.classes import check_classes
from apps.worksheets.reading.failure_modes import read_failure_modes, stated_refs
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.legend_rows import doubt_legend_rows
from apps.worksheets.reading.notes import Kind, Note, Notes, excerpt
from apps.worksheets.reading.questions import check_factors
from apps.worksheets.reading.ratings import RatingReader
from apps.worksheets.reading.responses import Rearranged
from apps.worksheets.reading.row_kinds import Record, check_count, sort_rows
from apps.worksheets.reading.scale_doubts import check_legends, doubt_the_scale
from apps.worksheets.reading.scales import Scale, ScaleFinder
from apps.worksheets.reading.sheets import Selection, select_sheets
from apps.worksheets.reading.structure.reader import follow_export, read_structure, structure_cells
from apps.worksheets.reading.study import build_study, has_ratings
from apps.worksheets.reading.telling import DEFAULT_MODEL, Expectation, factors_of
from apps.worksheets.reading.texts import TextReader
from apps.worksheets.reading.vocabulary import ALL_FACTORS, familiarity

_RATING_PROBLEMS = frozenset(
    (
        *("no_ratings", *(f"no_{factor}" for factor in ALL_FACTORS), "one_cell", "which_model"),
        *("which_block", "off_scale", "one_is_worst", "other_scale", "other_model", "blind"),
    )
)


class TableRow(NamedTuple):
    """A failure mode as its cells show it, without what an export holds besides."""

    mode: dict[str, Any]
    ref: str
    """Empty where the sheet gives none."""
    errors: Collection[str]
    """The roles whose cells show an error."""
    structure: dict[str, str]
    """By role: what its cells say of the structure."""


@dataclass
class Reading:
    workbook: Workbook
    selection: Selection
    scale: Scale
    notes: Notes
    study: dict[str, Any]
    rows: list[int]
    """The row that each failure mode starts on, counted from 1."""
    table: list[TableRow]
    """For a merge."""

    @property
    def layout(self) -> Layout:
        return self.selection.main

    @property
    def model(self) -> WordedModel:
        return self.scale.model

    @property
    def sheets(self) -> dict[str, int]:
        """How many rated rows each sheet seems to have."""
        return self.selection.counts

    @property
    def sheets_read(self) -> list[str]:
        return self.selection.names

    @property
    def other_sheets(self) -> list[str]:
        read = set(self.sheets_read)
        return [sheet.name for sheet in self.workbook.sheets if sheet.name not in read]

    @property
    def problems(self) -> list[Note]:
        return self.notes.of(Kind.PROBLEM)

    @property
    def warnings(self) -> list[Note]:
        return self.notes.of(Kind.DOUBT, Kind.SKIPPED)

    @property
    def is_export(self) -> bool:
        """Whether we wrote the sheet, with all else that its project holds."""
        return bool(self.layout.project)

    @property
    def works_unrated(self) -> bool:
        """Whether there are problems, all of which leaving the ratings out would settle."""
        codes = {problem.code for problem in self.problems}
        return bool(codes) and codes <= _RATING_PROBLEMS

    @property
    def rated_count(self) -> int:
        return sum(
            any(
                rating.keys() >= self.scale.levels.keys()
                for rating in mode.get("ratings", {}).values()
            )
            for mode in self.study["failure_modes"]
        )

    @property
    def action_count(self) -> int:
        return sum(len(mode.get("actions", ())) for mode in self.study["failure_modes"])

    @property
    def has_ratings(self) -> bool:
        return has_ratings(self.study["failure_modes"])

    def checked_study(self) -> dict[str, Any]:
        if problems := self.problems:
            first = problems[0]
            others = [str(p) for p in problems[1:] if p.code in _RATING_PROBLEMS]
            raise Invalid(" ".join([first.text, *others]), place=first.cell, code=first.code)
        return self.study


def read_worksheet(
    data: bytes,
    choices: Choices | None = None,
    *,
    name: str = "",
    into: WordedModel | None = None,
    criteria: Sequence[str] = ACTION_CRITERIA,
    own_scale: ScaleDefinition | None = None,
    trust_header_scale: bool = False,
    guess_areas: bool = False,
    prepare: Callable[[Workbook], None] | None = None,
) -> Reading:
    """Raises only if the file cannot be opened. What a choice can mend is in `problems`.

    `into` is the model of the project which the rows are to join, and `own_scale` the library's
    definition of the chosen scale.
    """
    choices = choices or Choices()
    workbook = open_workbook(data, choices.encoding, familiarity)
    if prepare:
        prepare(workbook)
    expected = Expectation.of(choices, into.key if into else "")
    selection = select_sheets(workbook, choices, expected, guess_areas=guess_areas)
    main = selection.main
    if not into:
        follow_project(_kind_shown_by(main, choices))
    if main.project and main.project.is_guarded and workbook.format != "csv":
        unguard_sheet(main.sheet)
    _note_the_file(workbook, selection)
    choices = _within_reach(choices, main, into)
    records = {each: _records(each, main, choices) for each in selection.layouts}
    rows = {each: [at for record in own for at in record.rows] for each, own in records.items()}
    finder = ScaleFinder(workbook, main, rows, choices)
    if into:
        scale = finder.on_model(into)
    elif main.project and not choices.scale:
        scale = finder.as_saved(main.project.parsed.worded_model)
    else:
        scale = finder.find(own_scale, trust_header=trust_header_scale)
    tables = [
        _read_table(each, own, scale, choices, criteria, into) for each, own in records.items()
    ]
    modes = join_areas(tables, main.notes) if selection.areas else tables[0].modes
    check_count(len(modes))
    _check(finder, tables, scale, is_new=not into)
    refs = [ref for table in tables for ref in stated_refs(table.layout, table.rows)]
    if selection.areas and len(set(refs) - {""}) < len(modes):
        refs = [""] * len(modes)  # they were numbered anew
    name = name or main.sheet.name or _("Imported worksheet")
    more = {}
    if main.is_structured:
        more = read_structure(workbook, selection, tables, modes, name=name, dates=choices.dates)
    study = build_study(name, main, scale, modes, refs, more, with_ratings=not choices.unrated)
    if main.project:
        follow_export(study, tables[0], is_merge=bool(into))
    if len(study["members"]) > limits.MEMBERS >= len(main.blocks()) and not main.project:
        message = _("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS}
        main.notes.problem("too_many_members", message)
    errors = (each for table in tables for each in map(TextReader(table.layout).errors, table.rows))
    shown = list(map(TableRow, modes, refs, errors, structure_cells(tables, modes))) if into else []
    starts = [at + 1 for table in tables for at in table.rows]
    notes = Notes(list(dict.fromkeys(_placed_notes(selection))), main.notes.offers)
    return Reading(workbook, selection, scale, notes, study, starts, shown)


def _kind_shown_by(layout: Layout, choices: Choices) -> str:
    """Of the project to be made, for its words. A plain FMEA sheet keeps its own."""
    if layout.project:
        return layout.project.parsed.kind
    is_for_safety = RISK_MODELS[choices.risk_model or layout.model].has_own_levels
    return "workplace" if is_for_safety and not layout.is_structured else ""


def _check(finder: ScaleFinder, tables: list[Table], scale: Scale, *, is_new: bool) -> None:
    main, choices = finder.main, finder.choices
    if not main.project and not any(table.modes for table in tables):
        main.notes.problem(
            "no_failure_modes",
            _(
                "No failure modes were found. The table needs a header row with a column "
                "such as “Failure mode”, and rows below it."
            ),
        )
    elif not (choices.unrated or main.project):
        # Ratings that cannot be read are the first thing to mend.
        is_settled = bool(not is_new or choices.risk_model or main.notes.of(Kind.PROBLEM))
        check_factors(main, scale.model, model_is_given=is_settled)
        if not choices.reversed_factors:
            check_legends(finder.workbook, main)
    if any(table.layout.notes.of(Kind.PROBLEM) for table in tables):
        return
    if not choices.unrated:
        is_given = bool(choices.scale or main.project)
        doubt_the_scale(main, scale, finder.usage, choices, is_given=is_given)
    if is_new and not main.project:
        _note_the_model(main, scale, choices)
        check_classes(tables, main, scale)


def _within_reach(choices: Choices, layout: Layout, into: WordedModel | None) -> Choices:
    """Ratings on other factors or levels than they must have cannot be read."""
    saved = layout.project.parsed.worded_model if layout.project else None
    wanted = into.key if into else choices.risk_model or layout.model
    if choices.unrated:
        return choices
    if factors_of(wanted) != layout.factors:
        message = _("The worksheet's ratings are those of “%(theirs)s”, and do not fit “%(ours)s”.")
        names = {"theirs": WORDED_MODELS[layout.model].name, "ours": WORDED_MODELS[wanted].name}
        layout.notes.problem("other_model", message % names)
        return choices.model_copy(update={"unrated": True})
    if into and not into.rules.has_own_levels and choices.scale:
        stated = RATING_SCALES.get(choices.scale, into.settings.rating_scale).levels
        differs = [level.key for level in stated] != [each.key for each in into.scale.levels]
    else:
        differs = bool(into and saved and Scale(into, {}).levels != Scale(saved, {}).levels)
    if differs:
        layout.notes.problem("other_scale", _("The worksheet's rating scale is not the project's."))
    return choices


def _records(layout: Layout, main: Layout, choices: Choices) -> list[Record]:
    """Chosen rows are those of the main sheet, as it stands in the file."""
    if layout is not main or (isinstance(main.sheet, Rearranged) and main.sheet.is_turned):
        choices = Choices()
    return sort_rows(layout, choices, layout.notes) if layout.having("name") else []


def _read_table(
    layout: Layout,
    records: list[Record],
    scale: Scale,
    choices: Choices,
    criteria: Sequence[str],
    into: WordedModel | None,
) -> Table:
    ratings = None if choices.unrated else RatingReader(layout, scale, choices.reversed_factors)
    note_cells(layout, records, layout.notes)
    texts = TextReader(layout)
    actions = ActionReader(texts, ratings, choices.dates, criteria, keeps_blanks=bool(into))
    modes, rows = read_failure_modes(records, texts, ratings, actions)
    if ratings:
        if not layout.project:
            doubt_legend_rows(layout, records, choices, layout.notes)
        ratings.finish()
    return Table(layout, modes, rows, records)


def _note_the_model(layout: Layout, scale: Scale, choices: Choices) -> None:
    if not choices.risk_model and layout.model != DEFAULT_MODEL:
        message = _("The headers and the ratings are those of the risk model “%(model)s”.")
        layout.notes.info("risk_model", message % {"model": scale.model.name})


def _placed_notes(selection: Selection) -> Iterator[Note]:
    """Each cell by its address in the file, with its sheet where several were read."""
    for layout in selection.layouts:
        sheet = layout.sheet
        origins = sheet.origins if isinstance(sheet, Rearranged) else {}
        for note in layout.notes.entries:
            cell = origins.get(note.cell, note.cell)
            if cell and selection.areas and "!" not in cell:
                cell = f"{sheet.name}!{cell}"
            yield replace(note, cell=cell.removeprefix("!")) if cell else note


def _note_the_file(workbook: Workbook, selection: Selection) -> None:
    layout, read = selection.main, set(selection.names)
    notes, sheet = layout.notes, layout.sheet
    if workbook.encoding_is_guessed:
        notes.doubt(
            "encoding",
            _(
                "The file does not state its encoding and was read as %(encoding)s. If letters "
                "look wrong, choose another."
            )
            % {"encoding": ENCODINGS[workbook.encoding]},
        )
    for name, count in selection.counts.items():
        if count and name not in read:
            notes.doubt(
                "other_sheet",
                _("Sheet “%(name)s” has rated rows too (%(count)s), and was not read.")
                % {"name": name, "count": count},
            )
    if selection.steps:
        message = _("These sheets were joined to “%(sheet)s” by failure mode: %(names)s.")
        notes.info("steps", message % {"sheet": sheet.name, "names": ", ".join(selection.steps)})
    if isinstance(sheet, Rearranged) and sheet.unread:
        message = _("These columns of the form rate nothing, and were left out: %(headers)s.")
        notes.skipped("form_columns", message % {"headers": excerpt(", ".join(sheet.unread), 300)})
    if sheet.hidden:
        notes.doubt("hidden_sheet", _("The sheet that was read is hidden in the file."))
    headed = [column.index for column in layout.columns if column.heading.text]
    if workbook.format == "csv" and headed and not isinstance(sheet, Rearranged):
        longer = [at for at in layout.body if max(sheet.rows[at]) > headed[-1]]
        for at in longer if 2 * len(longer) <= len(layout.body) else ():
            notes.doubt(
                "long_row",
                _("This row has more cells than the header, so its cells may have shifted."),
                address(at, max(sheet.rows[at])),
            )
