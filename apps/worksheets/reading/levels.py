"""Works out which levels a sheet rates on, and which numbers its words stand for."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice

from apps.core import limits
from apps.library.risk_models.definition import MAX_LEVEL, MIN_LEVEL
from apps.worksheets import limits as file_limits
from apps.worksheets.grid.sheet import Sheet, address
from apps.worksheets.reading import values
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import AFTER
from apps.worksheets.reading.header import SCALE_HINT
from apps.worksheets.reading.ladders import Ladder
from apps.worksheets.reading.layout import Layout, find_layout
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.responses import Rearranged
from apps.worksheets.reading.row_kinds import sort_rows
from apps.worksheets.reading.telling import Expectation
from apps.worksheets.reading.vocabulary import meaning, squash

_LISTED = re.compile(r"(?<![\w.,–-])(\d{1,3}(?:[.,]\d{1,3})?)\s*[-–=:]\s*([^\W\d][^\d\n,;)]*)")
_LEGEND_ROWS = 200


def can_be_a_level(number: float) -> bool:
    return MIN_LEVEL <= number <= MAX_LEVEL and number == round(number, 3)


def unknown_words(texts: Iterable[str]) -> list[str]:
    """Each of the texts that could be a rating in words, once."""
    found = {
        squash(text): text
        for text in texts
        if text[:1].isalpha()
        and len(text) < 40
        and values.number(text) is None
        and not values.says_nothing(text)
    }
    return list(found.values())


def _hazard_rows(layout: Layout, *, is_read: bool) -> Collection[int]:
    """A number beside a word in these rates another factor, and does not explain the word."""
    if isinstance(layout.sheet, Rearranged) and layout.sheet.is_turned:
        return range(file_limits.ROWS)
    if not layout.having("name") or not (
        is_read or (layout.names_failure_modes and layout.is_complete)
    ):
        return ()
    return {at for record in sort_rows(layout, Choices(), Notes()) for at in record.rows}


class Usage:
    """What the columns of one factor hold, in every sheet that is read."""

    def __init__(self, factor: str, layouts: Sequence[Layout]) -> None:
        self.factor, self.layouts = factor, layouts
        self.texts: Counter[str] = Counter()
        self.cells: dict[str, tuple[Layout, str]] = {}
        self.headers = list(
            dict.fromkeys(
                "\n".join(column.heading.groups + column.heading.parts)
                for layout in layouts
                for column in layout.having(factor)
            )
        )

    def count(self, layout: Layout, rows: Sequence[int]) -> None:
        indexes = layout.indexes(self.factor, self.factor + AFTER)
        for at in rows:
            for index in indexes:
                if text := layout.sheet.shown(at, index):
                    self.texts[text] += 1
                    if text not in self.cells:
                        self.cells[text] = layout, address(at, index)

    @cached_property
    def words(self) -> list[str]:
        """Its ratings in words. A few among numbers are slips."""
        words = unknown_words(self.texts)
        numbered = sum(count for text, count in self.texts.items() if values.number(text))
        return words if sum(self.texts[word] for word in words) > numbered / 4 else []

    @cached_property
    def numbers(self) -> Counter[float]:
        numbers: Counter[float] = Counter()
        for text, count in self.texts.items():
            number = values.number(text) or 0
            if can_be_a_level(number):
                numbers[number] += count
        return numbers

    @cached_property
    def listed(self) -> dict[float, str]:
        """The levels that the header lists, as in "3 - Minor injury"."""
        found = (match for header in self.headers for match in _LISTED.finditer(header[:2000]))
        levels = {
            values.plain_number(m[1]) or 0: m[2].strip(" .")[: limits.NAME_LENGTH] for m in found
        }
        levels = {value: text for value, text in levels.items() if value}
        return levels if len(levels) > 1 else {}

    @cached_property
    def declared_top(self) -> float:
        hints = (SCALE_HINT.search(header) for header in self.headers)
        tops = [
            max(map(int, hint.groups()))
            for hint in hints
            if hint and min(map(int, hint.groups())) < 2
        ]
        return max([*self.listed, *tops], default=0)

    def from_legend(self, sheets: Sequence[Sheet]) -> Ladder:
        """Its words' numbers, if the header or a legend gives each of them just one."""
        wanted = set(map(squash, self.words))
        listed = {squash(text): value for value, text in self.listed.items()}
        if listed.keys() >= wanted:
            return listed
        found: dict[tuple[str, int], Ladder] = defaultdict(dict)
        titles: dict[tuple[str, int], str] = {}
        for sheet in sheets:
            for place, word, number, title in self._explained(sheet):
                key = f"{sheet.name} {title}", place
                if can_be_a_level(number):
                    found[key].setdefault(word, number)
                titles[key] = title
        ladders = {
            key: each
            for key, each in found.items()
            if each.keys() >= wanted and len(set(each.values())) > 1
        }
        own = [each for key, each in ladders.items() if titles[key] == self.factor]
        own = own or [each for key, each in ladders.items() if not titles[key]]
        return own[0] if own and all(each[w] == own[0][w] for each in own for w in wanted) else {}

    def _explained(self, sheet: Sheet) -> Iterator[tuple[int, str, float, str]]:
        """Each word beside a number outside the tables: its column, and the factor above it."""
        own = next((each for each in self.layouts if each.sheet.name == sheet.name), None)
        rated = _hazard_rows(own or find_layout(sheet, Expectation()), is_read=bool(own))
        titles: dict[int, str] = {}
        outside = ((at, row) for at, row in sheet.rows.items() if at not in rated)
        for _at, row in islice(outside, _LEGEND_ROWS):
            for index, text in row.items():
                if len(text) > 40:
                    continue
                said = meaning(text, forgiving=False)
                named = (f for f in self.layouts[0].factors if said.has(f) and said.is_all_known)
                if not values.is_rating_word(text) and (factor := next(named, "")):
                    titles[index] = factor
                    continue
                title = titles.get(index) or titles.get(index - 1, "")
                if match := _LISTED.fullmatch(text):
                    yield index, squash(match[2]), values.plain_number(match[1]) or 0, title
                elif text[:1].isalpha():
                    beside = (
                        values.plain_number(row.get(at, ""))
                        for at in (index - 1, index + 1, min(row))
                    )
                    if number := next(filter(None, beside), None):
                        yield index, squash(text), number, title


def chosen_words(words: Mapping[str, float], factor: str, factors: Iterable[str]) -> Ladder:
    """What a person said of this factor's words, or of words in general."""
    general, own = {}, {}
    for key, number in words.items():
        prefix, _colon, word = key.partition(":")
        if prefix == factor and word:
            own[squash(word)] = round(number, 3)
        elif not (word and prefix in factors):
            general[squash(key)] = round(number, 3)
    return general | own
