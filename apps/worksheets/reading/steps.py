"""Joins the sheets or tables of an FMEA that has one for each step, by failure mode."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from itertools import pairwise

from django.utils.translation import gettext as _

from apps.worksheets.grid.sheet import Sheet, address
from apps.worksheets.reading import values
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import AFTER, CONTROLS, RATING_ROLES, STRUCTURE_ROLES, Column
from apps.worksheets.reading.header import header_score
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.responses import Rearranged
from apps.worksheets.reading.row_kinds import sort_rows
from apps.worksheets.reading.telling import MODELS, factors_of
from apps.worksheets.reading.vocabulary import (
    ALL_FACTORS,
    LANGUAGES,
    cell_concepts,
    meaning,
    squash,
    tokens,
)

_OF_THE_ACTION = ("action", "taken", "owner", "due", "status")
_WORTH_JOINING = ("item", "effect", "cause", *CONTROLS, "action", *RATING_ROLES, *STRUCTURE_ROLES)
_SHARING_A_COLUMN = (
    "item",
    "name",
    "owner",
    "due",
    "status",
    "rpn",
    "rpn" + AFTER,
    *RATING_ROLES,
    *STRUCTURE_ROLES,
)
_MOST_TABLES = 8

_Cells = dict[Column, tuple[str, str]]
"""By column: a text, and its address in the file."""


def tables_of(sheet: Sheet) -> list[Sheet]:
    """Cut where a row that follows a gap or a title heads another table of failure modes."""
    starts: dict[frozenset[str], int] = {}
    for at, row in sheet.rows.items():
        if len(sheet.rows.get(at - 1, ())) > 1 or len(row) < 2:
            continue
        short = (text for text in row.values() if len(text) < 40 and not text.isdecimal())
        if (
            any(meaning(text, forgiving=False).has("name", strong=True) for text in short)
            and header_score(row) > 1
        ):
            starts.setdefault(frozenset(row.values()), at - (at - 1 in sheet.rows))
    if not 1 < len(starts) <= _MOST_TABLES:
        return []
    return [
        replace(sheet, rows={at: row for at, row in sheet.rows.items() if top <= at < end})
        for top, end in pairwise([*starts.values(), max(sheet.rows) + 1])
    ]


def is_after_the_action(layout: Layout) -> bool:
    """Whether the only ratings are those of the step that plans the actions."""
    columns = layout.having(*layout.factors)
    if not columns or layout.blocks(AFTER) or not layout.having("action", "taken"):
        return False
    is_titled = any("optimisation" in cell_concepts(word) for word in tokens(layout.title[:200]))
    follows = min(layout.indexes("action", "taken")) < columns[0].index
    is_a_plan = follows and not layout.having("effect", "cause") and not columns[0].says("before")
    return is_titled or is_a_plan or all(column.says("after") for column in columns)


@dataclass
class _Entry:
    rows: list[int]
    name: str
    key: str


def _entries(layout: Layout, role: str) -> list[_Entry]:
    entries, name, index = [], "", layout.indexes(role)[0]
    for record in sort_rows(layout, Choices(), Notes()):
        name = layout.sheet.shown(record.rows[0], index) or name
        entries.append(_Entry(record.rows, name, squash(name)))
    return entries


def names_of(layout: Layout) -> set[str]:
    return {squash(text) for column in layout.having("name") for text in column.sample.values()}


def join_steps(main: Layout, others: list[Layout]) -> list[Layout]:
    """Adds to `main` what the other tables say of its failure modes. Returns those tables."""
    joined = []
    for step in others if main.names_failure_modes and not main.project else ():
        if (
            step.headers != main.headers
            and (role := _link(main, step))
            and _Joiner(main, step, role).join()
        ):
            joined.append(step)
    given = {column.role for column in main.having(*ALL_FACTORS)}
    if joined and not given.issubset(main.factors):
        main.model = next((key for key in MODELS if given.issubset(factors_of(key))), main.model)
    return joined


def _link(main: Layout, step: Layout) -> str:
    """The role of the column that says which failure mode a row is about."""
    if step.names_failure_modes and not step.project:
        return "name"
    ids = {squash(column.heading.text) for column in main.having("ref")} - {"", "no"}
    same = next((c for c in step.columns if squash(c.heading.text) in ids), None)
    if not (same and step.having("action")):
        return ""
    same.role = "ref"  # it may have stood in for the failure mode
    return "ref"


def _lone_letter(main: Layout, column: Column) -> str:
    """The factor that the table of ratings lacks, if this column's letter can stand for it."""
    missing = [key for key in main.factors if not main.having(key)]
    if len(missing) != 1 or not (column.heading.is_a_letter and column.fits_a_scale):
        return ""
    sets = (each.get("letters", {}).get("".join(main.factors), ()) for each in LANGUAGES.values())
    letters = {own[main.factors.index(missing[0])] for each in sets for own in each}
    return missing[0] if column.heading.parts[-1].upper() in letters else ""


class _Joiner:
    def __init__(self, main: Layout, step: Layout, link: str) -> None:
        self.main, self.step, self.link = main, step, link
        is_after = is_after_the_action(step)
        self.roles = {
            column: column.role + AFTER * (is_after and column.role in (*ALL_FACTORS, "rpn"))
            for column in step.columns
            if column.role not in ("ref", "ignore") and column.sample
        }
        for column in step.having("extra"):
            self.roles[column] = _lone_letter(main, column) or "extra"
        if link == "ref":  # a column that stood in for the missing failure mode
            self.roles = {c: "extra" if role == "name" else role for c, role in self.roles.items()}

    def join(self) -> bool:
        main = self.main
        filled = {column.role for column in main.columns if column.sample}
        if not set(self.roles.values()).intersection(_WORTH_JOINING) - filled:
            return False
        entries = _entries(self.step, self.link)
        matches = self._match(entries)
        found = [(e, rows) for e, rows in zip(entries, matches, strict=True) if rows]
        if not found or 2 * len(found) < min(len(entries), len(main.body)):
            return False
        # Another whole assessment of the same failure modes is an older or a newer one.
        differing = sum(self._differs(entry.rows[0], rows[0]) for entry, rows in found)
        if self.step.is_complete and 2 * differing > len(found):
            return False
        self._make_room()
        for entry, rows in zip(entries, matches, strict=True):
            self._add(entry, rows or [self._new_failure_mode(entry)])
        for column in main.columns:  # what a step adds is rated and worded like the rest
            if column in self.places.values():
                cells = ((at, row.get(column.index)) for at, row in self.sheet.rows.items())
                sample = {at: text for at, text in cells if text and at > main.band[1]}
                main.columns[main.columns.index(column)] = replace(column, sample=sample)
        return True

    def _match(self, entries: list[_Entry]) -> list[list[int]]:
        """For each entry, the rows of the main table that it is about."""
        own = defaultdict(list)
        for entry in _entries(self.main, self.link):
            own[entry.key].append(entry.rows[0])
        counts, seen = Counter(entry.key for entry in entries), Counter[str]()
        matches = []
        for entry in entries:
            rows = own.get(entry.key, []) if entry.key else []
            for role in ("item", "cause", "effect") if rows[1:] else ():
                text = self._text(self.step, entry.rows[0], role)
                rows = [
                    at for at in rows if text and self._text(self.main, at, role) == text
                ] or rows
            is_in_step = len(rows) == counts[entry.key]
            matches.append([rows[seen[entry.key]]] if is_in_step else rows)
            seen[entry.key] += 1
        return matches

    @staticmethod
    def _text(layout: Layout, at: int, role: str) -> str:
        return squash(" ".join(layout.sheet.shown(at, index) for index in layout.indexes(role)))

    def _differs(self, source: int, at: int) -> bool:
        pairs = (
            (self._text(self.step, source, role), self._text(self.main, at, role))
            for role in self.roles.values()
            if role in ALL_FACTORS
        )
        return any(theirs and ours and theirs != ours for theirs, ours in pairs)

    def _make_room(self) -> None:
        main, old = self.main, self.main.sheet
        if isinstance(old, Rearranged):
            self.sheet = old
        else:
            rows = {at: dict(row) for at, row in old.rows.items()}
            self.sheet = Rearranged(
                old.name, rows, old.merges, old.hidden, old.hidden_rows, old.formatted
            )
        main.sheet, self.last_row = self.sheet, max(self.sheet.rows)
        self.places: dict[Column, Column] = {}
        for column, role in self.roles.items():
            shared = (c for c in main.having(role) if c.member == column.member)
            if role in _SHARING_A_COLUMN and (same := next(shared, None)):
                self.places[column] = same
            else:
                heading = replace(column.heading, column=main.columns[-1].index + 1)
                self.places[column] = Column(heading, {}, role, column.member, column.action_kind)
                main.columns.append(self.places[column])

    def _new_row(self) -> int:
        self.last_row += 1
        self.sheet.rows[self.last_row] = {}
        return self.last_row

    def _new_failure_mode(self, entry: _Entry) -> int:
        at, index = self._new_row(), self.main.indexes("name")[0]
        origin = self._origin(entry.rows[0], self.step.indexes(self.link)[0])
        self.sheet.rows[at][index] = entry.name or "–"
        self.sheet.origins[address(at, index)] = origin
        self.main.body.append(at)
        message = _(
            "“%(name)s” is not in the table of ratings, so it was added as a row of its own."
        )
        self.main.notes.doubt("step_unmatched", message % {"name": excerpt(entry.name)}, origin)
        return at

    def _origin(self, at: int, index: int) -> str:
        return f"{self.step.sheet.name}!{address(at, index)}"

    def _add(self, entry: _Entry, rows: list[int]) -> None:
        has_actions = "action" in self.roles.values()
        for source in entry.rows:
            of_action: _Cells = {}
            of_mode: _Cells = {}
            for column, place in self.places.items():
                read = (
                    self.step.sheet.displayed if place.role == "status" else self.step.sheet.shown
                )
                if place.role != "name" and (text := read(source, column.index)):
                    is_after = place.role.endswith(AFTER)
                    is_action = has_actions and (place.role in _OF_THE_ACTION or is_after)
                    cells = of_action if is_action else of_mode
                    cells[place] = text, self._origin(source, column.index)
            for at in rows:
                self._write(at, of_mode)
            if of_action:
                self._write(further := self._new_row(), of_action)
                self.main.further_rows.setdefault(rows[0], []).append(further)
            if of_action and rows[1:]:
                message = _("Several rows are named “%(name)s”. The action was given to the first.")
                origin = next(iter(of_action.values()))[1]
                self.main.notes.doubt(
                    "step_unclear", message % {"name": excerpt(entry.name)}, origin
                )

    def _write(self, at: int, cells: _Cells) -> None:
        row = self.sheet.rows[at]
        for place, (text, origin) in cells.items():
            old, cell = self.sheet.shown(at, place.index), address(at, place.index)
            if old and place.role in RATING_ROLES:
                ours, theirs = values.number(old) or 0, values.number(text) or 0
                # The table of ratings decides. Among a step's own rows, the worst does.
                is_worse = cell in self.sheet.origins and theirs > ours
                if ours != theirs:
                    message = _("The steps rate this as %(one)s and as %(other)s. %(kept)s counts.")
                    said = {
                        "one": excerpt(old),
                        "other": excerpt(text),
                        "kept": excerpt(text if is_worse else old),
                    }
                    self.main.notes.doubt("step_differs", message % said, origin)
                if not is_worse:
                    continue
            elif old and (place.role in _SHARING_A_COLUMN or text in old.split("\n")):
                continue
            elif old:
                text = f"{old}\n{text}"
            row[place.index], self.sheet.origins[cell] = text, origin
