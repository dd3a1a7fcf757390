"""An online form's export: a row for each person, and columns such as "Leak [Severity]"."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from itertools import islice

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import TooLarge
from apps.worksheets.grid.sheet import Row, Sheet, address
from apps.worksheets.reading.header import SCALE_HINT
from apps.worksheets.reading.vocabulary import ALL_FACTORS, meaning

_SEPARATOR = re.compile(r"\s[-–—|/]\s|[:?]\s|\n|_|\.(?=[^\W\d])")
_BRACKETS = re.compile(r"(.*\S)\s*[\[(]([^\[\]]+)[\])]", re.DOTALL)
_CODED = re.compile(r"([^\W\d]+ ?\d+) (.+)")
_HEADER_ROWS = 3


@dataclass
class Rearranged(Sheet):
    """Cells that stand elsewhere in the file."""

    origins: dict[str, str] = field(default_factory=dict)
    """By a cell's address here: its address there."""
    is_turned: bool = False
    """Its rows are not the file's."""
    unread: list[str] = field(default_factory=list)
    """The headers of columns that have no place here."""


def by_rater(sheet: Sheet, skip_rows: Collection[int]) -> Sheet:
    """With a row for each failure mode and person. Any other sheet is returned as it is."""
    for top, header in islice(sheet.rows.items(), _HEADER_ROWS):
        said = {at: meaning(text, forgiving=False) for at, text in header.items() if len(text) < 40}
        said = {at: each for at, each in said.items() if len(each.rest) < 3}
        people = [at for at, each in said.items() if each.has("rater", "response")]
        if not people:
            continue
        rest = {at: text for at, text in header.items() if at not in people}
        is_sure = people[1:] or any(said[at].has("rater", "response", strong=True) for at in people)
        # "Name" alone may head the failure modes, beside blocks such as "Severity (Ayşe)".
        if not (is_sure or any(text.endswith("]") for text in rest.values())):
            continue
        questions = _questions(rest)
        others = (meaning(t, forgiving=False) for at, t in rest.items() if at not in questions)
        is_a_table = any(each.has("name", "item", "effect", "cause") for each in others)
        if len(questions) > 1 and not is_a_table:
            names = [at for at in people if said[at].has("rater")]
            names.sort(
                key=lambda at: (not said[at].has("rater", strong=True), not said[at].has("name"))
            )
            rows = [at for at in sheet.rows if at > top and at + 1 not in skip_rows]
            turned = _turn(sheet, top, questions, _raters(sheet, rows, names))
            turned.unread = [t for at, t in header.items() if at not in (*people, *questions)]
            return turned
    return sheet


def _splits(header: str) -> Iterator[tuple[str, str]]:
    """Each way to read it as a failure mode and a question."""
    cuts = [(header[: cut.start()], header[cut.end() :]) for cut in _SEPARATOR.finditer(header)]
    if bracketed := _BRACKETS.fullmatch(header):
        cuts.insert(0, (bracketed[1], bracketed[2]))
    if not cuts:  # as in "FM1 Severity"
        cuts = [(match[1], match[2])] if (match := _CODED.fullmatch(header)) else []
    for pair in cuts[:6]:
        first, second = (text.strip(" \n:-–") for text in pair)
        yield from ((first, second), (second, first))


def _questions(header: Row) -> dict[int, tuple[str, str]]:
    """By column: the failure mode, and what was asked of it."""
    ways = {
        at: [
            (name, question)
            for name, question in _splits(text[: limits.TEXT_LENGTH])
            if sum(map(str.isalpha, SCALE_HINT.sub("", name))) > 0
            and (
                (len(question) == 1 and question.isalpha())
                or meaning(question, forgiving=False).has(*ALL_FACTORS)
            )
        ]
        for at, text in header.items()
    }
    uses = Counter(question for found in ways.values() for _name, question in set(found))

    def merit(way: tuple[str, str]) -> tuple[bool, int, int]:
        said = meaning(way[1], forgiving=False)
        return said.is_all_known, uses[way[1]], -len(said.rest)

    best = {at: max(found, key=merit) for at, found in ways.items() if found}
    asked = Counter(name for name, _question in set(best.values()))
    is_form = 2 * sum(asked[name] > 1 for name, _question in best.values()) > len(best)
    return best if is_form and len(set(best.values())) == len(best) else {}


def _raters(sheet: Sheet, rows: list[int], columns: list[int]) -> dict[int, str]:
    if len(rows) > 2 * limits.MEMBERS:
        raise TooLarge(_("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS})
    # A form that asks for no name may write "anonymous" in every row.
    telling = [c for c in columns if len({sheet.own(at, c) for at in rows}) > 1 or not rows[1:]]
    return {
        at: next(filter(None, (sheet.own(at, column) for column in telling)), "")
        or _("Member %(number)s") % {"number": number}
        for number, at in enumerate(rows, start=1)
    }


def _turn(
    sheet: Sheet, top: int, questions: dict[int, tuple[str, str]], raters: dict[int, str]
) -> Rearranged:
    header = [_("Failure mode"), _("Rater")]
    places: dict[str, int] = {}
    by_name: dict[str, dict[int, int]] = {}
    for column, (name, question) in questions.items():
        place = places.setdefault(question, len(header) + len(places))
        by_name.setdefault(name, {})[place] = column
    turned = Rearranged(
        sheet.name, {0: dict(enumerate([*header, *places]))}, hidden=sheet.hidden, is_turned=True
    )
    for name, columns in by_name.items():
        for source, rater in raters.items():
            at, row = len(turned.rows), {0: name, 1: rater}
            turned.origins[address(at, 0)] = address(top, min(columns.values()))
            turned.origins[address(at, 1)] = address(source, 0)
            for place, column in sorted(columns.items()):
                turned.origins[address(at, place)] = address(source, column)
                if text := sheet.own(source, column):
                    row[place] = text
            turned.rows[at] = row
    return turned
