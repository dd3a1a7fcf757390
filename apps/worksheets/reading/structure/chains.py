"""Puts rows under shared failure modes. No severity is ever lowered, and no effect is lost."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from apps.worksheets.grid.cells import one_line
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.structure.outline import Cells, Json, Outline, key_of, label_of
from apps.worksheets.reading.vocabulary import SUBJECTS

(_SEVERITY,) = (factor for factor, subject in SUBJECTS.items() if subject == "effect")
_BETWEEN_EFFECTS = re.compile(r"\n|;(?![^()]{0,200}\))")


@dataclass
class Row:
    mode: Json | None
    """None for a row that names only elements and functions."""
    cells: Cells
    place: str
    """Its address in the file."""


@dataclass
class _Shared:
    failure: Json
    severities: Json = field(default_factory=dict)
    """By member."""


def effect_lines(text: str) -> str:
    return "\n".join(dict.fromkeys(filter(None, map(str.strip, _BETWEEN_EFFECTS.split(text)))))


def _severities(mode: Json) -> Json:
    ratings = mode.get("ratings", {}).items()
    return {member: given[_SEVERITY] for member, given in ratings if given.get(_SEVERITY)}


def same_failure(name: str, effect: str) -> tuple[str, frozenset[str]]:
    """Equal for two wordings of one failure mode, in whatever order they list its effects."""
    return key_of(name), frozenset(filter(None, map(key_of, effect.splitlines())))


def _effects(node: Json) -> frozenset[str]:
    return same_failure("", node.get("effect", ""))[1]


def keep_in_notes(mode: Json, role: str, text: str) -> None:
    mode["notes"] = "\n".join(filter(None, (mode.get("notes"), f"{ROLES[role]}: {text}")))


class Chains:
    def __init__(self, outline: Outline, notes: Notes) -> None:
        self.outline, self.notes = outline, notes
        self.shared: dict[tuple[str, str], list[_Shared]] = defaultdict(list)
        self.marked: list[tuple[Json, Row]] = []
        self.unmarked: list[tuple[Json, Row]] = []
        for failure in outline.parts["failures"]:
            self.shared[failure["function"], key_of(failure["name"])].append(_Shared(failure))

    def place(self, row: Row) -> None:
        mode, outline = row.mode, self.outline
        function, origin = outline.take(row.cells, has_failure=mode is not None)
        if function and row.cells.get("symbol"):
            self.marked.append((function, row))
        elif function and mode:
            self.unmarked.append((function, row))
        if mode is None:
            return
        if function is None:
            self._leave_unplaced(mode, row)
            return
        if (text := row.cells.get("work_function")) and not origin:
            keep_in_notes(mode, "work_function", text)
        failure = self._failure(function, mode, row.place)
        mode |= origin | {"failure": failure["id"], "name": failure["name"]}
        mode["item"] = label_of(outline.by_id[function["element"]])
        if failure.get("effect"):
            mode["effect"] = failure["effect"]

    def keep(self, mode: Json, failure: Json, place: str) -> None:
        """For a chain that an export had there. Its ratings stay as the file gives them."""
        alike = self.shared[failure["function"], key_of(failure["name"])]
        if not self._admits(next(each for each in alike if each.failure is failure), mode):
            message = _(
                "“%(name)s” has another severity here than in an earlier row. Both are kept: "
                "please rate it again."
            )
            self.notes.doubt("severities_differ", message % {"name": excerpt(mode["name"])}, place)

    def _leave_unplaced(self, mode: Json, row: Row) -> None:
        for role, text in row.cells.items():
            if text:
                keep_in_notes(mode, role, text)
        message = _("“%(name)s” names no part or process step, so it stands outside the structure.")
        self.notes.doubt("unplaced", message % {"name": excerpt(mode["name"])}, row.place)

    @staticmethod
    def _admits(shared: _Shared, mode: Json) -> bool:
        given = _severities(mode)
        if any(shared.severities.get(member, level) != level for member, level in given.items()):
            return False
        shared.severities |= given
        return True

    def _failure(self, function: Json, mode: Json, place: str) -> Json:
        alike = self.shared[function["id"], key_of(mode["name"])]
        same_effects = [each for each in alike if _effects(each.failure) == _effects(mode)]
        for shared in same_effects:
            if self._admits(shared, mode):
                return shared.failure
        if same_effects:
            message = _(
                "“%(name)s” has another severity here than in an earlier row. Both are kept, as "
                "two failure modes."
            )
            self.notes.doubt("severities_differ", message % {"name": excerpt(mode["name"])}, place)
        elif alike:
            message = _(
                "“%(name)s” has other effects here than in an earlier row. Both are kept, as two "
                "failure modes."
            )
            self.notes.doubt("effects_differ", message % {"name": excerpt(mode["name"])}, place)
        texts = {"name": mode["name"], "effect": mode.get("effect")}
        failure = self.outline.add("failures", function=function["id"], **texts)
        alike.append(_Shared(failure, _severities(mode)))
        return failure

    def finish(self) -> None:
        """A function has one symbol: that of its most severe row."""

        def severity(marked: tuple[Json, Row]) -> float:
            levels = _severities(marked[1].mode or {}).values()
            return max((level for level in levels if not isinstance(level, str)), default=0)

        for function, row in sorted(self.marked, key=severity, reverse=True):
            symbol = one_line(row.cells["symbol"])
            if self.outline.mark(function, symbol):
                continue
            message = _("“%(text)s” was not taken as this characteristic's special symbol.")
            self.notes.doubt("symbol", message % {"text": excerpt(symbol)}, row.place)
            if row.mode is not None:
                keep_in_notes(row.mode, "symbol", symbol)
        marked = {function["id"] for function, _row in self.marked}
        for function, row in self.unmarked:
            if function["id"] in marked and (symbol := function.get("symbol", "")):
                message = _(
                    "“%(name)s” has no special symbol here, but will show “%(symbol)s”: a symbol "
                    "marks the characteristic of its function, and so all of that function's rows."
                )
                said = {"name": excerpt((row.mode or {})["name"]), "symbol": symbol}
                self.notes.info("symbol_spreads", message % said, row.place)
