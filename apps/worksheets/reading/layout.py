"""Where the table is on a sheet, and what each of its columns holds."""

from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile

from django.utils.translation import gettext as _

from apps.core import limits as core_limits
from apps.core.errors import Invalid
from apps.worksheets import limits
from apps.worksheets.grid.cells import too_many_cells
from apps.worksheets.grid.sheet import Sheet
from apps.worksheets.reading import saved, values
from apps.worksheets.reading.appendices import starts_an_appendix
from apps.worksheets.reading.blocks import assign_ratings
from apps.worksheets.reading.columns import (
    ACTION_KINDS,
    AFTER,
    RATING_ROLES,
    ROLES,
    SCORE_ROLES,
    Column,
)
from apps.worksheets.reading.factors import Factors
from apps.worksheets.reading.header import (
    MOST_HEADER_ROWS,
    Band,
    Heading,
    candidate_bands,
    headings,
)
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.raters import assign_rater
from apps.worksheets.reading.telling import (
    DEFAULT_MODEL,
    Expectation,
    factors_of,
    first_with_factors_of,
    tell_model,
)
from apps.worksheets.reading.text_columns import assign_texts
from apps.worksheets.reading.vocabulary import ALL_FACTORS, cell_concepts, squash

_SAMPLE_ROWS = 150
_PER_MEMBER = (*RATING_ROLES, *SCORE_ROLES, "rpn", "rpn_after")
_SINGLE = (*_PER_MEMBER, "ref", "rater", "due", "status")


@dataclass(eq=False)
class Layout:
    sheet: Sheet
    band: Band
    columns: list[Column]
    notes: Notes = field(default_factory=Notes)
    project: saved.SavedProject | None = None
    """Present when this application wrote the worksheet."""
    model: str = DEFAULT_MODEL
    """The first of the risk models that have the sheet's factors."""
    rivals: list[str] = field(default_factory=list)
    """Models with other factors that fit as well."""
    chosen: list[Column] = field(default_factory=list)
    """The columns whose role a person gave."""
    further_rows: dict[int, list[int]] = field(default_factory=dict)
    """By a failure mode's row: rows that other tables add to it."""
    is_structured: bool = False
    outline_rows: set[int] = field(default_factory=set)
    """Rows that name elements or functions, but no failure mode."""

    @property
    def factors(self) -> Factors:
        return factors_of(self.model)

    @property
    def title(self) -> str:
        """The sheet's name, and what stands above the header."""
        above = takewhile(lambda row: row[0] < self.band[0], self.sheet.rows.items())
        return " ".join([self.sheet.name, *(t[:100] for _at, row in above for t in row.values())])

    @property
    def headers(self) -> dict[int, str]:
        return {
            column.index: text for column in self.columns if (text := squash(column.heading.text))
        }

    @property
    def is_complete(self) -> bool:
        return any(len(block) == len(self.factors) for block in self.blocks().values())

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def indexes(self, *roles: str) -> list[int]:
        return [column.index for column in self.having(*roles)]

    @property
    def header_rows(self) -> str:
        """As a person would type them: "3" or "3-5"."""
        return "-".join(str(at + 1) for at in sorted(set(self.band)))

    @cached_property
    def body(self) -> list[int]:
        return [at for at in self.sheet.rows if at > self.band[1]]

    def blocks(self, stage: str = "") -> dict[str, dict[str, Column]]:
        """By member, then by factor."""
        blocks: dict[str, dict[str, Column]] = {}
        for column in self.having(*(factor + stage for factor in self.factors)):
            blocks.setdefault(column.member, {})[column.role.removesuffix(AFTER)] = column
        return blocks

    def count_rated(self, rows: list[int]) -> int:
        """A quick count, for choosing among sheets and headers."""

        def is_rated(at: int, block: dict[str, Column]) -> bool:
            shown = (self.sheet.shown(at, column.index) for column in block.values())
            return all(text != "0" and values.looks_like_rating(text) for text in shown)

        blocks = [block for block in self.blocks().values() if len(block) > 1]
        return sum(any(is_rated(at, block) for block in blocks) for at in rows)

    @cached_property
    def rated_rows(self) -> int:
        return self.count_rated(self.body)

    @property
    def names_failure_modes(self) -> bool:
        return any(column.meaning.has("name") for column in self.having("name"))

    @property
    def merit(self) -> tuple[bool, bool, int, int, int]:
        factors = len({column.role for column in self.having(*self.factors)})
        roles = len({column.role for column in self.columns} - {"extra", "ignore"})
        return self.rated_rows > 0, self.names_failure_modes, factors, self.rated_rows, roles


def find_layout(
    sheet: Sheet, expected: Expectation, header_rows: tuple[int, int] | None = None
) -> Layout:
    if header_rows:
        top, bottom = header_rows[0] - 1, header_rows[1] - 1
        if not 0 <= bottom - top < 2 * MOST_HEADER_ROWS or bottom >= max(sheet.rows, default=0):
            raise Invalid(
                _("The header must be a few rows with the table below them."), place="header_rows"
            )
        return _layout(sheet, (top, bottom), expected)
    if (own := saved.header_row(sheet)) is not None:
        return _layout(sheet, (own, own), expected)
    first = next((at for at, row in sheet.rows.items() if len(row) > 1), min(sheet.rows, default=0))
    layouts = (
        _layout(sheet, band, expected) for band in candidate_bands(sheet) or [(first, first)]
    )
    return max(layouts, key=lambda layout: layout.merit)


def _layout(sheet: Sheet, band: Band, expected: Expectation) -> Layout:
    layout = Layout(sheet, band, [])
    found = headings(sheet, band)
    samples: dict[int, dict[int, str]] = {index: {} for index in found}
    room = _SAMPLE_ROWS
    for number, at in enumerate(layout.body):
        if 0 < number < _SAMPLE_ROWS and starts_an_appendix(sheet, at):
            room = 0  # a legend can outnumber the rows of a short table
        row = sheet.rows[at]
        is_total = 0 < number < _SAMPLE_ROWS and "subtotal" in cell_concepts(row[min(row)])
        for index, text in row.items():
            sample = samples.setdefault(index, {})
            if (
                len(sample) < room
                and not is_total
                and not (values.is_error(text) or values.says_nothing(text))
            ):
                sample[at] = text
    if len(samples) > limits.COLUMNS:
        raise too_many_cells()
    layout.columns = [
        Column(found.get(index) or Heading(index), samples[index]) for index in sorted(samples)
    ]
    layout.project = saved.take_project(layout.columns, layout.notes)
    if layout.project:
        layout.model = first_with_factors_of(layout.project.parsed.worded_model.key)
        return layout
    _leave_out_side_tables(layout)
    table = [column for column in layout.columns if not column.role]
    told = tell_model(table, layout.title, expected)
    layout.model, layout.rivals = told.model, told.rivals
    assign_ratings(told.blocks, table, layout.notes)
    assign_texts(table, layout.notes)
    assign_rater(sheet, layout.body, table, layout.notes)
    return layout


def _is_headed_as_rating(column: Column) -> bool:
    is_named = column.meaning.has(*ALL_FACTORS) or len(column.heading.text) == 1
    return is_named and column.may_hold_ratings


def _adds_a_factor(column: Column, others: list[Column]) -> bool:
    new = (key for key in ALL_FACTORS if not any(other.meaning.has(key) for other in others))
    is_new = column.meaning.has(*new) or len(column.heading.text) == 1
    return is_new and column.may_hold_ratings


def _leave_out_side_tables(layout: Layout) -> None:
    """Columns past an empty one are a table of their own, unless they carry the FMEA on."""
    columns = layout.columns
    gaps = [n for n, (a, b) in enumerate(pairwise(columns), start=1) if b.index > a.index + 1]
    carrying_on = ("name", "effect", "cause", "controls", "action", "owner", "rpn", "notes")
    for start, end in pairwise([*gaps, len(columns)]):
        run = columns[start:end]
        headed = [column for column in run if column.heading.text]
        left = list(filter(_is_headed_as_rating, columns[:start]))
        rated = len(left) > 2 or (len(left) == 2 and not any(_adds_a_factor(c, left) for c in run))
        carries_on = any(c.meaning.has(*carrying_on, strong=True) for c in headed)
        if headed and (not rated or carries_on or sum(c.is_numeric for c in headed) > 2):
            continue
        for column in run:
            column.role = "ignore"
        if any(column.sample for column in run):
            layout.notes.skipped(
                "side_table",
                _("These columns stand apart from the table and were left out."),
                f"{run[0].letter}:{run[-1].letter}",
            )


def apply_choices(layout: Layout, choices: dict[str, str]) -> None:
    """A chosen column takes its role away from the column that was guessed to have it."""
    by_letter = {column.letter: column for column in layout.columns}
    chosen = layout.chosen
    for letter, choice in choices.items():
        role, _colon, member = choice.partition(":")
        place = f"columns.{letter}"
        if letter.upper() not in by_letter:
            raise Invalid(_("The table has no such column."), place=place)
        column = by_letter[letter.upper()]
        role, member = role or column.chosen_as, member.strip() or column.member
        if role not in ROLES and role not in SCORE_ROLES:
            raise Invalid(
                _("“%(role)s” is not one of: %(roles)s.")
                % {"role": role, "roles": ", ".join(ROLES)},
                place=place,
            )
        column.action_kind = ACTION_KINDS.get(role, "")
        column.role = "action" if column.action_kind else role
        column.member = member[: core_limits.NAME_LENGTH] if role in _PER_MEMBER else ""
        chosen.append(column)
    for column in chosen:
        if column.role not in (*_SINGLE, "name"):
            continue
        for rival in layout.columns:
            if rival is column or rival.choice != column.choice:
                continue
            later = rival.role + AFTER
            if (
                rival not in chosen
                and later in ROLES
                and rival.says("after")
                and not layout.having(later)
            ):
                rival.role = later
            elif rival not in chosen:
                rival.role, rival.member = "extra", ""
            elif column.role in _SINGLE:
                raise Invalid(
                    _("Columns %(first)s and %(second)s cannot both hold the same thing.")
                    % {"first": column.letter, "second": rival.letter},
                    place=f"columns.{rival.letter}",
                )
    for column in chosen:
        if column.role in RATING_ROLES and column.role.removesuffix(AFTER) not in layout.factors:
            raise Invalid(
                _("This risk model has no factor “%(factor)s”.")
                % {"factor": ROLES[column.role.removesuffix(AFTER)]},
                place=f"columns.{column.letter}",
            )
    if chosen and list(layout.blocks()) == [""] and not layout.having("rpn"):
        # A block that the choices completed is checked against the file's RPN like any other.
        for column in layout.having("extra"):
            if (
                column not in chosen
                and column.is_numeric
                and column.meaning.has("rpn", strong=True)
            ):
                column.role = "rpn"
                break
