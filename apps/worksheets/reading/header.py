"""Which rows are the header, and what it says above each column."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from apps.worksheets import limits
from apps.worksheets.grid.sheet import Row, Sheet
from apps.worksheets.reading.ladders import is_level_word
from apps.worksheets.reading.values import number, plain_number
from apps.worksheets.reading.vocabulary import ALL_FACTORS, COLUMN_CONCEPTS, Meaning, meaning

SCALE_HINT = re.compile(r"[(\[]?\b(\d{1,2})\s*(?:[-–~…/]|\.\.+|to|bis|à|a)\s*(\d{1,3})\b[)\]]?")
_ASIDE = re.compile(r"\([^)]{4,}\)|(?<=\n)[^\n]*\?|(?<=[:–-] )[^\n]*\?")
_DEFINITION = re.compile(r"[^\W\d][\w .()]{0,24}=\s*\S")
_EXPLAINED = re.compile(r"([^:=–]{3,30}?)(?::| [-–=]) \S+ \S+ \S+ \S")
_FIRST_SENTENCE = re.compile(r"(?<=\?)\s|:\s*\n")
_ROWS_SEARCHED = 100
_COLUMNS_SEARCHED = 100
_CANDIDATES = 4
MOST_HEADER_ROWS = 8

Band = tuple[int, int]


@dataclass(frozen=True)
class Heading:
    column: int
    parts: tuple[str, ...] = ()
    """The column's own header cells, from the top down."""
    groups: tuple[str, ...] = ()
    """Header cells that span it and its neighbours, from the top down."""
    above: str = ""
    """What stands over it in the row before the header: a member's name, or part of a title."""
    continued: bool = False
    """Its header is merged from the column to its left."""

    @cached_property
    def text(self) -> str:
        stacked = re.sub(r"(?<=\b\w)\n(?=\w\b)", "", "\n".join(self.parts or self.groups[-1:]))
        return " ".join(stacked.split())

    @property
    def is_a_letter(self) -> bool:
        """One letter, perhaps under a group's name. Not the last of a word's stacked letters."""
        return [len(part) == 1 for part in self.parts[-2:]] in ([True], [False, True])

    @cached_property
    def meaning(self) -> Meaning:
        """By the most specific text that names a column, with explanations left aside."""
        own = "\n".join(self.parts)
        whole = meaning(_ASIDE.sub(" ", own))
        if len(self.parts) > 1 and not whole.has("owner", "taken"):
            lowest = meaning(_ASIDE.sub(" ", self.parts[-1]))
            if lowest.has("name", *ALL_FACTORS, strong=True) and not self.parts[-2].endswith(" of"):
                return lowest
        explained = _EXPLAINED.match(own)
        if explained and (lead := meaning(explained[1])).has(*ALL_FACTORS, strong=True):
            return lead
        first_line = meaning(own.partition("\n")[0])
        if len(whole.rest) > 4 and first_line.names_a_column:
            return first_line
        found = (whole, meaning(own), *map(meaning, reversed(self.groups)))
        return next((each for each in found if each.names_a_column), whole)


def candidate_bands(sheet: Sheet) -> list[Band]:
    """The likeliest headers. A legend can look like one, so the caller tries each."""
    scores = {at: header_score(row) for at, row in islice(sheet.rows.items(), _ROWS_SEARCHED)}
    anchors = sorted((at for at in scores if scores[at] > 1), key=lambda at: -scores[at])
    if anchors:  # the first good one too, in case the best ones are its repeats
        first = min(at for at in anchors if 2 * scores[at] > scores[anchors[0]])
        # The rows of a long legend can crowd out a short header.
        naming = (
            at for at in anchors if any(map(_names_the_failure_mode, sheet.rows[at].values()))
        )
        anchors = [first, *islice(naming, 1), *anchors[:_CANDIDATES]]
    return sorted({_band(sheet, anchor) for anchor in anchors})


def _names_the_failure_mode(text: str) -> bool:
    return len(text) < 30 and meaning(text).has("name", strong=True)


def header_score(row: Row) -> int:
    cells = list(islice(row.values(), _COLUMNS_SEARCHED))
    if sum(plain_number(text) is not None for text in cells) > max(1, len(cells) // 6):
        return 0
    if _is_legend(row):
        return 0
    concepts: set[str] = set()
    # A colon marks a label of the title block, unless a whole row of headers has them.
    if len(cells) > 3 and all(text.endswith(":") for text in cells):
        cells = [text.removesuffix(":") for text in cells]
    for text in cells:
        lead = _FIRST_SENTENCE.split(text[:300])[0]  # instructions may follow a question
        found = meaning(_ASIDE.sub(" ", lead)[:80], forgiving=len(text) < 30)
        if len(found.rest) < 4 and not text.endswith(":"):
            concepts.update(islice((e.concept for e in found.entries if _is_column(e.concept)), 2))
    letters = {text for text in cells if len(text) == 1 and text.isalpha()}
    is_lettered = len(letters) > 2 and not all(map(is_level_word, letters))  # not L, M and H
    return min(len(concepts) + (3 if is_lettered else 0), len(cells))


def _is_legend(row: Row) -> bool:
    """As in "SEV = how severe it is", which has a header's words but not its columns."""
    defining = [text for text in row.values() if "=" in text and _DEFINITION.match(text)]
    if len(defining) <= 0.7 * len(row) or any(map(_names_the_failure_mode, row.values())):
        return False
    return any(text.count(" ") > 3 for text in defining)  # "S = Severity" can be a header


def _is_column(concept: str) -> bool:
    return concept in COLUMN_CONCEPTS


def _is_header_text(text: str) -> bool:
    bare = SCALE_HINT.sub("", text)
    return len(text) < 80 and not text.endswith(":") and meaning(bare).is_all_known


def _band(sheet: Sheet, anchor: int) -> Band:
    top = bottom = anchor
    while anchor - top < MOST_HEADER_ROWS // 2 and (higher := _start_above(sheet, top)) < top:
        top = higher
    for below in range(anchor + 1, top + MOST_HEADER_ROWS):
        if below in sheet.rows:
            if not _continues(sheet, top, below):
                break
            bottom = below
    return top, bottom


def _start_above(sheet: Sheet, top: int) -> int:
    for start in (top - 1, top - 2):
        for column, text in sheet.rows.get(start, {}).items():
            merge = sheet.merge_at(start, column)
            if merge and merge.bottom >= top and meaning(text).names_a_column:
                return start
    upper, lower = sheet.rows.get(top - 1, {}), sheet.rows.get(top, {})
    if _is_legend(upper):
        return top
    known = [column for column, text in upper.items() if _is_header_text(text)]
    fills_gaps = [c for c in upper if c not in lower and meaning(upper[c]).names_a_column]
    staggered = len(known) > 2 and len(known) > 0.7 * len(upper)
    wrapped = (f"{text} {lower[c]}" if c in lower else ":" for c, text in upper.items())
    if staggered or fills_gaps[1:] or (len(upper) > 1 and all(map(_is_header_text, wrapped))):
        return top - 1
    if not any(meaning(text).has("name", strong=True) for text in lower.values()):
        for start in range(top - 1, top - MOST_HEADER_ROWS // 2, -1):
            row = sheet.rows.get(start, {})
            unheaded = (text for c, text in row.items() if c not in lower and len(row) > 1)
            if any(_is_header_text(text) and meaning(text).has("name") for text in unheaded):
                return start
    return top


def _continues(sheet: Sheet, top: int, below: int) -> bool:
    row = sheet.rows[below]
    if _is_section_heading(sheet, below):
        return False
    under_merges = False
    for column in {column for at in range(top, below) for column in sheet.rows.get(at, {})}:
        over = meaning(" ".join(sheet.own(at, column) for at in range(top, below)))
        if not over.has("name") or over.has("effect", "cause", *ALL_FACTORS, strong=True):
            continue
        merge = sheet.merge_at(below, column)
        under_merges |= bool(merge and merge.top < below)
        own = row.get(column, "")
        if own and not (_is_header_text(own) and meaning(own).has("name", "filler")):
            return False
    if under_merges:
        return True
    if any(number(text) is not None for text in row.values()):
        return False
    levels = [text for text in row.values() if is_level_word(text)]
    if levels and (
        len(max(levels, key=len)) > 1 or sum(len(t) == 1 for t in row.values()) == len(levels)
    ):
        return False
    texts = list(row.values())
    if _divides_a_factor(sheet.rows.get(below - 1, {}), row):
        return True
    repeats = len(texts) > 3 and len(set(texts)) <= len(texts) / 3  # members' names, say
    return repeats or sum(map(_is_header_text, texts)) >= 0.6 * len(texts)


def _is_section_heading(sheet: Sheet, at: int) -> bool:
    """A lone cell that is merged across the table from its left edge."""
    (column, _text), *others = sheet.rows[at].items()
    is_leftmost = column <= min(sheet.rows.get(at + 1) or [column])
    return not others and is_leftmost and len(_merged_span(sheet, at, column)) > 2


def _divides_a_factor(upper: Row, lower: Row) -> bool:
    """As "Safety", "Cost" and "Highest" do under "Severity"."""
    return any(
        {column, column + 1} <= lower.keys()
        and column + 1 not in upper
        and meaning(text).has(*ALL_FACTORS, strong=True)
        for column, text in upper.items()
    )


def headings(sheet: Sheet, band: Band) -> dict[int, Heading]:
    top, bottom = band
    parts, groups = defaultdict(list), defaultdict(list)
    continued: set[int] = set()
    for at in range(top, bottom + 1):
        lower = {c for below in range(at + 1, bottom + 1) for c in sheet.rows.get(below, {})}
        for column, text in sheet.rows.get(at, {}).items():
            span = _merged_span(sheet, at, column)
            if len(span) > 1 and lower.intersection(span):
                for spanned in span:
                    groups[spanned].append(text)
                continue
            for spanned in span:
                parts[spanned].append(text)
            continued.update(span[1:])
            if column in lower and not sheet.merges:
                for spanned in _implied_span(sheet.rows[at], column, lower)[1:]:
                    groups[spanned].append(text)
    columns = {*parts, *groups}
    above = {}
    for column, text in sheet.rows.get(top - 1, {}).items():
        span = _merged_span(sheet, top - 1, column)
        if len(span) == 1:
            span = _implied_span(sheet.rows[top - 1], column, columns)
        above.update(dict.fromkeys(span, text))
    return {
        column: Heading(
            column,
            tuple(parts[column]),
            tuple(groups[column]),
            above.get(column, ""),
            column in continued,
        )
        for column in sorted(columns)
    }


def _merged_span(sheet: Sheet, row: int, column: int) -> range:
    last = min(sheet.last_column_of(row, column), limits.COLUMNS)
    return range(column, max(last, column) + 1)


def _implied_span(row: Row, column: int, headed: set[int]) -> range:
    """CSV has no merges: a group's name stands over its first column only."""
    end = column + 1
    while end in headed and end not in row:
        end += 1
    return range(column, end)
