"""Which factor a column rates, by the words or the single letter in its header."""

import re
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _

from apps.core.text import fold
from apps.worksheets.reading.columns import ROLES, Column
from apps.worksheets.reading.header import SCALE_HINT
from apps.worksheets.reading.notes import Notes
from apps.worksheets.reading.vocabulary import FACTORS, LANGUAGES, header_languages, meaning

_SINGLE_LETTER = re.compile(r"(?<![^\W\d_])[^\W\d_](?![^\W\d_])")
_SUBJECTS = {"S": "effect", "O": "cause", "D": "controls"}
_PRODUCT = re.compile(r"[×·]|[\w)][*+][^\W\d]|\s[*+xX]\s+\(?[^\W\d]|[A-Z]x[A-Z]")
_CONJUNCTION = re.compile(r"(?<=\w{4} )[oOeEyY](?= \w{4})")


@dataclass(frozen=True)
class Candidate:
    column: Column
    factor: str
    strong: bool = True
    letter: str = ""


def plain_letter(letter: str) -> str:
    """Upper case without accents, but for Ş: Turkish sheets use it and S side by side."""
    return "Ş" if letter in "şŞșȘ" else fold(letter).upper()


def find_candidates(columns: list[Column], notes: Notes) -> list[Candidate]:
    possible = [column for column in columns if _may_rate(column)]
    by_word = list(filter(None, map(_by_word, possible)))
    named = {candidate.column for candidate in by_word}
    lettered = {column: _letters(column) for column in possible if column not in named}
    known = {candidate.factor for candidate in by_word if candidate.strong}
    found = by_word + _by_letter(lettered, known, columns, notes)
    found += _by_neighbour(columns, found, notes)
    if len({candidate.factor for candidate in found}) < len(FACTORS):
        found = _by_initial(possible, columns, notes) or found
    return sorted(found + _in_other_words(columns, found), key=lambda each: each.column.index)


def _may_rate(column: Column) -> bool:
    is_rpn = column.meaning.has("rpn", strong=True) and not column.heading.is_a_letter
    if (is_rpn and not _is_part_of_rpn(column)) or not column.may_hold_ratings:
        return False
    if _PRODUCT.search(column.heading.text) or (column.heading.continued and not column.sample):
        return False
    # "Detection controls" holds text, even where that text is a numbered list or is missing.
    texts = ("controls", "measure", "action")
    if column.meaning.has(*texts, strong=True) and not column.is_numeric:
        return bool(column.sample) and column.mean_length < 3
    return True


def _is_part_of_rpn(column: Column) -> bool:
    """As in "RPN: severity"."""
    named = sum(column.meaning.has(factor, strong=True) for factor in FACTORS)
    return named == 1 and column.fits_a_scale


def _by_word(column: Column) -> Candidate | None:
    # Detection comes before occurrence for "probability that it is detected".
    for strong in (True, False):
        for factor in ("S", "D", "O"):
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
    lettered: dict[Column, set[str]], known: set[str], columns: list[Column], notes: Notes
) -> list[Candidate]:
    """A letter means nothing alone: F is occurrence beside G and D, severity beside A and W."""
    present = set().union(*lettered.values())
    languages = header_languages([column.heading.text for column in columns])
    languages |= header_languages([c.heading.text for c in columns if c.meaning.has("name")])
    fits: dict[tuple[bool, int, bool], list[dict[str, str]]] = {}
    for code, language in LANGUAGES.items():
        for letters in language.get("letters", ()):
            scheme = dict(zip(map(plain_letter, letters), FACTORS, strict=True))
            used = {letter: factor for letter, factor in scheme.items() if letter in present}
            covered = len(known | set(used.values()))
            if covered > 1 and (len(used) > 1 or covered > len(known)):
                fits.setdefault((len(used) == 3, covered, code in languages), []).append(used)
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
    found = []
    for column, letters in lettered.items():
        if len(own := letters & scheme.keys()) == 1:
            letter = own.pop()
            found.append(Candidate(column, scheme[letter], letter=letter))
    reading = ", ".join(f"{letter} = {ROLES[factor]}" for letter, factor in scheme.items())
    # Turkish Fine-Kinney sheets have O, F and Ş too, and their F is frequency.
    unsure = any(rival != scheme for rival in rivals) or scheme.get("F") == "D"
    is_foreign = bool(languages) and not max(fits)[2]
    unsure |= is_foreign and sum(letter != factor for letter, factor in scheme.items()) > 1
    say = notes.doubt if unsure else notes.info
    say("letters", _("The header's letters were read as: %(reading)s.") % {"reading": reading})
    return found


def _by_initial(possible: list[Column], columns: list[Column], notes: Notes) -> list[Candidate]:
    """Abbreviations of the sheet's own, such as SR, OR and DR. Only a whole set counts."""
    initials = {
        column: {plain_letter(text[0])}
        for column in possible
        if 1 < len(text := column.heading.text.rstrip(".")) < 5
        and column.fits_a_scale
        and (column.meaning.has(*FACTORS) or not column.meaning.names_a_column)
    }
    found = _by_letter(initials, set(), columns, Notes())
    first = {candidate.factor: candidate.column for candidate in reversed(found)}
    if len(first) < len(FACTORS):
        return []
    reading = ", ".join(f"{first[factor].heading.text} = {ROLES[factor]}" for factor in FACTORS)
    notes.doubt(
        "letters", _("The header's letters were read as: %(reading)s.") % {"reading": reading}
    )
    return found


def _by_neighbour(columns: list[Column], found: list[Candidate], notes: Notes) -> list[Candidate]:
    """A column headed only "Rating" or "Score" rates the text to its left."""
    missing = set(FACTORS) - {candidate.factor for candidate in found if candidate.column.numbers}
    added = []
    for left, column in pairwise(columns):
        concepts = {entry.concept for entry in column.meaning.entries}
        subjects = (*map(meaning, column.heading.groups[-1:]), left.meaning)
        factor = next(
            (f for s in subjects for f in FACTORS if s.has(f, _SUBJECTS[f], strong=True)), ""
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


def _in_other_words(columns: list[Column], found: list[Candidate]) -> list[Candidate]:
    """Columns rated in words of their own, such as "Remote", so that the refusal can say so."""
    missing = set(FACTORS) - {candidate.factor for candidate in found}
    if missing <= {"D"}:  # a lone text column headed "Detection" is the control
        return []
    worded = (c for c in columns if not c.may_hold_ratings and c.mean_length < 25)
    return [
        candidate
        for column in worded
        if (candidate := _by_word(column)) and candidate.strong and candidate.factor in missing
    ]
