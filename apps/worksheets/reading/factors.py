"""Which factor a column rates, by the words or the single letter in its header."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, pairwise

from django.utils.translation import gettext as _

from apps.core.text import fold
from apps.scoring.risk_models import RISK_MODELS
from apps.worksheets.reading.columns import CONVINCING, ROLES, Column, agreement, products
from apps.worksheets.reading.header import SCALE_HINT
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.vocabulary import (
    ALL_FACTORS,
    BY_PRECEDENCE,
    LANGUAGES,
    SUBJECTS,
    header_languages,
    meaning,
)

Factors = tuple[str, ...]

_SINGLE_LETTER = re.compile(r"(?<![^\W\d_])[^\W\d_](?![^\W\d_])")
_IN_EVERY_MODEL = set(ALL_FACTORS).intersection(*(m.factor_keys for m in RISK_MODELS.values()))
_FORMULA = re.compile(r"\([^)]*\)|=.*")
_PRODUCT = re.compile(r"[×·]|[\w)][*+][^\W\d]|\s[*+xX]\s+\(?[^\W\d]|[A-Z]x[A-Z]")
_CONJUNCTION = re.compile(r"(?<=\w{4} )[oOeEyY](?= \w{4})")


@dataclass(frozen=True)
class Candidate:
    column: Column
    factor: str
    strong: bool = True
    letter: str = ""
    is_foreign: bool = False
    """Its letter is used so in another language than the headers'."""


def plain_letter(letter: str) -> str:
    """Upper case without accents, but for Ş: Turkish sheets use it and S side by side."""
    return "Ş" if letter in "şŞșȘ" else fold(letter).upper()


def rating_columns(columns: list[Column]) -> list[Column]:
    """Those that could hold a factor of any risk model."""
    possible = [column for column in columns if _may_rate(column)]
    derived = {*summands(columns), *_products(possible)}
    return [column for column in possible if column not in derived]


def find_candidates(
    columns: list[Column], possible: list[Column], factors: Factors, notes: Notes
) -> list[Candidate]:
    by_word = [each for column in possible if (each := _by_word(column, factors))]
    named = {c for c in possible if c.meaning.has(*ALL_FACTORS, strong=True)}
    named |= {candidate.column for candidate in by_word}
    lettered = {column: _letters(column) for column in possible if column not in named}
    known = {c.factor for c in by_word if c.strong or c.column.is_numeric}
    found = by_word + _by_letter(lettered, known, columns, factors, notes)
    found += _by_neighbour(columns, found, factors, notes)
    if len({candidate.factor for candidate in found}) < len(factors):
        found = _by_initial(possible, columns, factors, notes) or found
    found += _in_other_words(columns, found, factors)
    if len({candidate.factor for candidate in found}) < len(factors):
        # "Minor" under "Consequence" is a rating only beside the other ratings.
        found = [each for each in found if each.strong or not each.column.is_worded]
    return sorted(found, key=lambda each: each.column.index)


def summands(columns: list[Column]) -> Iterator[Column]:
    """Columns that only add up to the factor on their right, as on IPERC forms."""
    for end, total in enumerate(columns):
        if len(total.numbers) < 2 or not total.meaning.has(*ALL_FACTORS, strong=True):
            continue
        for start in range(max(end - 5, 0), end - 2):
            parts = columns[start:end]
            sums = (
                (sum(p.numbers.get(at, 0) for p in parts), n) for at, n in total.numbers.items()
            )
            if all(part.is_numeric for part in parts) and all(a == b for a, b in sums):
                yield from parts


def _products(possible: list[Column]) -> Iterator[Column]:
    """As "Exposure" is in a register where it stands for probability × impact."""
    numeric = [column for column in possible if column.is_numeric]
    for at, column in enumerate(islice(numeric, 12)):
        if column.meaning.has(*_IN_EVERY_MODEL, strong=True):  # it is made of two indexes
            continue
        for pair in combinations(numeric[max(at - 3, 0) : at], 2):
            telling = sum(all(c.numbers[row] != 1 for c in pair) for row in products(pair))
            needed = 3 if column.fits_a_scale else 1
            if telling >= min(needed, max(len(column.numbers), 2)) and agreement(column, pair) == 1:
                yield column


def _may_rate(column: Column) -> bool:
    is_rpn = column.meaning.has("rpn", strong=True) and not column.heading.is_a_letter
    if (is_rpn and not _is_part_of_rpn(column)) or not column.may_hold_ratings:
        return False
    if _is_formula(column.heading.text) or (column.heading.continued and not column.sample):
        return False
    # A column of controls holds text, even if its header names a factor or it is a numbered list.
    texts = ("controls", "measure", "action")
    if column.meaning.has(*texts, strong=True) and not column.is_numeric:
        return bool(column.sample) and (column.mean_length < 3 or column.is_worded)
    return True


def _is_formula(header: str) -> bool:
    """As "Occ × Det" is. "Probability (A+B+C)" only says how a factor comes about."""
    if not _PRODUCT.search(header):
        return False
    name = _FORMULA.sub("", header)
    return bool(_PRODUCT.search(name)) or not meaning(name).has(*ALL_FACTORS, strong=True)


def _is_part_of_rpn(column: Column) -> bool:
    """As in "RPN: severity"."""
    named = sum(column.meaning.has(factor, strong=True) for factor in ALL_FACTORS)
    return named == 1 and column.fits_a_scale


def _by_word(column: Column, factors: Factors) -> Candidate | None:
    for strong in (True, False):
        for factor in (key for key in BY_PRECEDENCE if key in factors):
            if column.meaning.has(factor, strong=strong) and (strong or column.sample):
                return Candidate(column, factor, strong)
    return None


def _letters(column: Column) -> set[str]:
    heading = column.heading
    for text in reversed((*heading.groups, *heading.parts)):
        bare = re.sub(r"\(s\)|[Nn]\.?\s?[º°]", "", SCALE_HINT.sub(" ", _CONJUNCTION.sub("", text)))
        if len(bare.split()) < 4 and (letters := _SINGLE_LETTER.findall(bare)):
            return set(map(plain_letter, letters)) | ({"N"} if bare == "ND" else set())
    return set()


def _by_letter(
    lettered: dict[Column, set[str]],
    known: set[str],
    columns: list[Column],
    factors: Factors,
    notes: Notes,
) -> list[Candidate]:
    """A letter means nothing alone: F is how often beside G and D, and how bad beside A and W."""
    if not (present := set().union(*lettered.values())):
        return []
    languages = header_languages([column.heading.text for column in columns])
    naming = [column.heading.text for column in columns if column.meaning.has("name")]
    languages = languages | header_languages(naming)
    fits: dict[tuple[bool, int, bool], list[dict[str, str]]] = {}
    for code, language in LANGUAGES.items():
        for letters in language.get("letters", {}).get("".join(factors), ()):
            scheme = dict(zip(map(plain_letter, letters), factors, strict=True))
            used = {letter: factor for letter, factor in scheme.items() if letter in present}
            covered = len(known | set(used.values()))
            if covered > 1 and (len(used) > 1 or covered > len(known)):
                fits.setdefault((len(used) == len(factors), covered, code in languages), []).append(
                    used
                )
    if not fits:
        return []
    scheme, *rivals = fits[max(fits)]
    if any(
        rival.get(letter, scheme[letter]) != scheme[letter] for rival in rivals for letter in scheme
    ):
        notes.doubt(
            "ambiguous_letters",
            _("The single letters in the header can be read in more than one way."),
        )
        return []
    found, is_foreign = [], bool(languages) and not max(fits)[2]
    for column, letters in lettered.items():
        if len(own := letters & scheme.keys()) == 1:
            letter = own.pop()
            found.append(Candidate(column, scheme[letter], letter=letter, is_foreign=is_foreign))
    reading = ", ".join(f"{letter} = {ROLES[factor]}" for letter, factor in scheme.items())
    unsure = any(rival != scheme for rival in rivals)
    # A letter that is another model's own name for a factor, as F is, may well mean that.
    unsure |= any(
        letter in ALL_FACTORS and letter not in factors and SUBJECTS[factor] == "controls"
        for letter, factor in scheme.items()
    )
    unsure |= is_foreign and sum(letter != factor for letter, factor in scheme.items()) > 1
    say = notes.doubt if unsure else notes.info
    say("letters", _("The header's letters were read as: %(reading)s.") % {"reading": reading})
    return found


def _by_initial(
    possible: list[Column], columns: list[Column], factors: Factors, notes: Notes
) -> list[Candidate]:
    """Abbreviations of the sheet's own, such as SR, OR and DR. Only a whole set counts."""
    initials = {
        column: {plain_letter(text[0])}
        for column in possible
        if 1 < len(text := _FORMULA.sub("", column.heading.text).rstrip(". ")) < 5
        and column.fits_a_scale
        and (meaning(text).has(*factors) or not meaning(text).names_a_column)
    }
    found = _by_letter(initials, set(), columns, factors, Notes())
    first = {candidate.factor: candidate.column for candidate in reversed(found)}
    if len(first) < len(factors):
        return []
    scores = (column for column in columns if column.is_numeric and column not in first.values())
    if len(first) < 3 and not any(agreement(c, first.values()) >= CONVINCING for c in scores):
        return []  # two initials alone say too little
    reading = ", ".join(f"{first[factor].heading.text} = {ROLES[factor]}" for factor in factors)
    notes.doubt(
        "letters", _("The header's letters were read as: %(reading)s.") % {"reading": reading}
    )
    return found


def _by_neighbour(
    columns: list[Column], found: list[Candidate], factors: Factors, notes: Notes
) -> list[Candidate]:
    """A column headed only "Rating" or "Score" rates the text to its left."""
    missing = set(factors) - {candidate.factor for candidate in found if candidate.column.numbers}
    added = []
    for left, column in pairwise(columns):
        concepts = {entry.concept for entry in column.meaning.entries}
        subjects = (*map(meaning, column.heading.groups[-1:]), left.meaning)
        factor = next(
            (f for s in subjects for f in factors if s.has(f, SUBJECTS[f], strong=True)), ""
        )
        is_score = concepts == {"rpn"} and not column.meaning.has("rpn", strong=True)
        is_bare = (concepts == {"filler"} and column.is_numeric) or (
            is_score and column.fits_a_scale
        )
        if is_bare and factor in missing:
            missing.remove(factor)
            added.append(Candidate(column, factor))
            notes.doubt(
                "factor_by_neighbour",
                _("Column %(column)s was read as “%(factor)s”, because of the one before it.")
                % {"column": column.letter, "factor": ROLES[factor]},
            )
    return added


def _in_other_words(
    columns: list[Column], found: list[Candidate], factors: Factors
) -> list[Candidate]:
    """Columns rated in words that are not known, so that the reader can ask what they mean."""
    missing = set(factors) - {candidate.factor for candidate in found}
    # A lone text column that is headed as a third factor is the control, or describes the task.
    if len(factors) > 2 and len(missing) < 2:
        missing = {key for key in missing if SUBJECTS[key] == "controls"}
        if not all(candidate.column.is_worded for candidate in found):
            return []
    worded = [c for c in columns if not c.may_hold_ratings and c.mean_length < 25]
    is_in_words = any(
        c.is_worded or c in worded for c in columns if c.meaning.has(*factors, strong=True)
    )
    return [
        candidate
        for column in worded
        if (candidate := _by_word(column, factors))
        and candidate.factor in missing
        and not column.meaning.has("controls", "measure", "action", strong=True)
        and (candidate.strong or (is_in_words and column.mean_length < 13))
    ]
