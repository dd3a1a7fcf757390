"""Reads a worksheet into a study file, and tells how it did so."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.worksheets.grid.decoding import ENCODINGS
from apps.worksheets.grid.files import open_workbook
from apps.worksheets.grid.sheet import Sheet, Workbook, address
from apps.worksheets.reading.actions import ActionReader
from apps.worksheets.reading.cell_notes import note_cells
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.failure_modes import read_failure_modes, stated_refs
from apps.worksheets.reading.layout import Layout, apply_choices, find_layout
from apps.worksheets.reading.legend_rows import doubt_legend_rows
from apps.worksheets.reading.notes import Kind, Note, Notes
from apps.worksheets.reading.ratings import RatingReader, check_factors, check_legends, guess_scale
from apps.worksheets.reading.row_kinds import sort_rows
from apps.worksheets.reading.study import build_study, has_ratings
from apps.worksheets.reading.texts import TextReader
from apps.worksheets.reading.values import SCALES, Scale
from apps.worksheets.reading.vocabulary import FACTORS, familiarity

_RATING_PROBLEMS = frozenset(
    (
        *("no_ratings", "no_S", "no_O", "no_D", "one_cell"),
        *("off_scale", "one_is_worst", "other_scale", "blind"),
    )
)


@dataclass
class Reading:
    workbook: Workbook
    sheets: dict[str, int]
    """How many rated rows each sheet seems to have."""
    layout: Layout
    scale: Scale
    notes: Notes
    study: dict[str, Any]
    rows: list[int]
    """The row that each failure mode starts on, counted from 1."""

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
            any(rating.keys() >= set(FACTORS) for rating in mode.get("ratings", {}).values())
            for mode in self.study["failure_modes"]
        )

    @property
    def action_count(self) -> int:
        return sum(len(mode.get("actions", ())) for mode in self.study["failure_modes"])

    @property
    def has_ratings(self) -> bool:
        return has_ratings(self.study["failure_modes"])

    @property
    def own_refs(self) -> set[str]:
        """The refs that stand on one row of the sheet, and so say which failure mode it is."""
        uses = Counter(stated_refs(self.layout, [number - 1 for number in self.rows]))
        return {ref for ref, count in uses.items() if ref and count == 1}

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
    scale: Scale | None = None,
    trust_header_scale: bool = False,
) -> Reading:
    """Raises only if the file cannot be opened. What a choice can mend is in `problems`.

    `scale` is that of the project which the rows are to join.
    """
    choices = choices or Choices()
    workbook = open_workbook(data, choices.encoding, familiarity)
    layout, sheets = _choose_sheet(workbook, choices)
    notes = layout.notes
    apply_choices(layout, choices.columns)
    _note_the_file(workbook, layout, sheets)
    given = _chosen_scale(choices) or _saved_scale(layout)
    if scale and given and given.levels != scale.levels and not choices.unrated:
        notes.problem("other_scale", _("The worksheet's rating scale is not the project's."))
    scale = scale or given or guess_scale(layout, trust_header=trust_header_scale)
    ratings = None
    if not choices.unrated:
        ratings = RatingReader(layout, scale, choices.reversed_factors, notes)
    records = sort_rows(layout, choices, notes) if layout.having("name") else []
    note_cells(layout, records, notes)
    texts = TextReader(layout)
    actions = ActionReader(texts, ratings, choices.dates, notes)
    modes = read_failure_modes(records, texts, ratings, actions, notes)
    if not modes and not layout.project:
        notes.problem(
            "no_failure_modes",
            _(
                "No failure modes were found. The table needs a header row with a column "
                "such as “Failure mode”, and rows below it."
            ),
        )
    elif ratings and not layout.project:
        check_factors(layout, notes)
        doubt_legend_rows(layout, records, choices, notes)
        if not choices.reversed_factors:
            check_legends(workbook, layout, notes)
    if ratings:
        ratings.finish(scale_is_chosen=given is not None)
    study = build_study(name or layout.sheet.name, layout, scale, modes, with_ratings=bool(ratings))
    rows = [record.rows[0] + 1 for record in records]
    return Reading(workbook, sheets, layout, scale, notes, study, rows)


def _chosen_scale(choices: Choices) -> Scale | None:
    if choices.scale and choices.scale not in SCALES:
        raise Invalid(
            _("The scale must be one of: %(scales)s.") % {"scales": ", ".join(SCALES)},
            place="scale",
        )
    return SCALES.get(choices.scale)


def _saved_scale(layout: Layout) -> Scale | None:
    saved = layout.project and layout.project.parsed
    return Scale.of(saved.settings.rating_scale, saved.worded_scale) if saved else None


def _choose_sheet(workbook: Workbook, choices: Choices) -> tuple[Layout, dict[str, int]]:
    layouts = [find_layout(sheet) for sheet in workbook.sheets if sheet.rows]

    def merit(layout: Layout) -> tuple[bool, int, bool, tuple[int, ...], int]:
        # A sheet that describes the scales can have more rows of numbers than the FMEA itself.
        is_fmea = layout.names_failure_modes and layout.rated_rows > 0
        return is_fmea, layout.rated_rows, not layout.sheet.hidden, layout.merit, len(layout.body)

    if choices.sheet and workbook.format != "csv":
        sheet = _named_sheet([layout.sheet for layout in layouts], choices.sheet)
        chosen = next(layout for layout in layouts if layout.sheet is sheet)
    else:
        chosen = max(layouts, key=merit)
    counts = {layout.sheet.name: layout.rated_rows for layout in layouts}
    if choices.header_rows:
        chosen = find_layout(chosen.sheet, choices.header_rows)
    return chosen, counts


def _named_sheet(sheets: list[Sheet], name: str) -> Sheet:
    exact = [sheet for sheet in sheets if sheet.name == name]
    alike = [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]
    if not exact and not alike:
        raise Invalid(
            _("No sheet named “%(name)s” has any content. The sheets are: %(sheets)s.")
            % {"name": name, "sheets": ", ".join(sheet.name for sheet in sheets)},
            place="sheet",
        )
    return (exact or alike)[0]


def _note_the_file(workbook: Workbook, layout: Layout, sheets: dict[str, int]) -> None:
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
    for name, count in sheets.items():
        if count and name != sheet.name:
            notes.doubt(
                "other_sheet",
                _("Sheet “%(name)s” has rated rows too (%(count)s), and was not read.")
                % {"name": name, "count": count},
            )
    if sheet.hidden:
        notes.doubt("hidden_sheet", _("The sheet that was read is hidden in the file."))
    headed = [column.index for column in layout.columns if column.heading.text]
    if workbook.format == "csv" and headed:
        longer = [at for at in layout.body if max(sheet.rows[at]) > headed[-1]]
        for at in longer if 2 * len(longer) <= len(layout.body) else ():
            notes.doubt(
                "long_row",
                _("This row has more cells than the header, so its cells may have shifted."),
                address(at, max(sheet.rows[at])),
            )
