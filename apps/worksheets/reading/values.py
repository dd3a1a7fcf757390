"""What a single cell says."""

import re
from functools import lru_cache

from apps.scoring.scales import RATING_SCALES
from apps.worksheets.reading.ladders import is_level_word
from apps.worksheets.reading.vocabulary import cell_concepts

_NUMBER = re.compile(r"[+-]?\d{1,15}(?:[.,]\d{0,20})?(?:[eE][+-]?\d{1,2})?")
_NUMBER_THEN_WORDS = re.compile(
    r"""\(?(100|\d{1,2}(?:[.,]0+)?|0[.,]\d{1,2})(?:
        \s*[-–—:=.)(（：\[/]\s*[^\W\d].*     # 7 - High
        | \s+[^\W\d]\D*(?:\([^()]*\))?      # 7 High (80%)
        | \s*[-–:(]\s*[<>≤≥]?\s*1\ in\ \d.*  # 7 (1 in 100)
        | \s*/\s*10 | [分级級]
    )""",
    re.DOTALL | re.VERBOSE,
)
_WORDS_THEN_NUMBER = re.compile(r"[^\W\d][^\d]*[-–—:=(（\[]\s*(100|\d{1,2}|0[.,]\d{1,2})[)）\]]?")
_TERM_THEN_NUMBER = re.compile(r"(\D+)\s(\d{1,2})")
_STARRED = re.compile(r"\**(\d{1,4})\s?\*+")
_FURTHER_LEVEL = re.compile(r"(?:(?<!^0),|[;/\n]|\bto)\s*\d{1,2}(?:\s*[=(]|\s[-–])\s*[^\W\d]")
_SEVERAL = re.compile(r"\d{1,2}(?:\s*(?:->|[-–/\n>→(×x*])\s*\d{1,2}\)?)+(?:\s*=\s*\d+)?")
_PERCENTAGE = re.compile(r"%\s*[\d.,]+|[\d.,]+\s*%")
_LETTERS = re.compile(r"[A-Za-z]|[IVX]{2,4}")
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#N/?[AV]|#YOK|Err:\d+")
_STATUSES = frozenset(("open", "in_progress", "done", "verified", "dropped"))
_TERMS = frozenset(level.key for level in RATING_SCALES["seven_term"].levels)


def is_error(text: str) -> bool:
    return text.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(text))


def says_nothing(text: str) -> bool:
    return not text.strip("-–—_/?. ") or "nothing" in cell_concepts(text)


def is_ditto(text: str) -> bool:
    return text in ('"', "''", "〃", "”", "“", "„", "↑", '-"-') or "ditto" in cell_concepts(text)


@lru_cache(maxsize=10_000)
def plain_number(text: str) -> float | None:
    """A number, with a decimal point or comma, and nothing else."""
    text = text.removeprefix("'")
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


@lru_cache(maxsize=10_000)
def number(text: str) -> float | None:
    """The number of "7", "7,0", "7 - High" or "High (7)"."""
    if (plain := plain_number(text)) is not None:
        return plain
    if match := _NUMBER_THEN_WORDS.fullmatch(text):
        return None if lists_levels(text) else plain_number(match[1])
    if match := _WORDS_THEN_NUMBER.fullmatch(text[:200]) or _STARRED.fullmatch(text):
        return plain_number(match[1])
    match = _TERM_THEN_NUMBER.fullmatch(text[:40])
    return float(match[2]) if match and term(match[1]) else None


def lists_levels(text: str) -> bool:
    """As "1 = low, 10 = high" does."""
    return text[:1].isdecimal() and bool(_FURTHER_LEVEL.search(text[:300]))


def is_several(text: str) -> bool:
    """More than one rating in a cell: "7-8", "5 → 2" or "8/3/2"."""
    return len(text) < 60 and bool(_SEVERAL.fullmatch(text))


@lru_cache(maxsize=10_000)
def term(text: str) -> str:
    """The key, such as "VH", of a rating in words: "VH", "Very high" or "Very high (VH)"."""
    if len(text) > 40:
        return ""
    if whole := cell_concepts(text) & _TERMS:
        return min(whole)
    parts = [cell_concepts(part) & _TERMS for part in re.split(r" [-–] |[(:=]", text)]
    return min(set.intersection(*parts), default="")


def is_percentage(text: str) -> bool:
    return bool(_PERCENTAGE.fullmatch(text))


def status_of(text: str) -> str:
    """The state of an action, from a word or from how much of it is done. Empty if unknown."""
    if is_percentage(text) and (done := plain_number(text.strip("% "))) is not None:
        return "open" if done == 0 else "in_progress" if done < 100 else "done"
    return min(cell_concepts(text) & _STATUSES, default="")


def is_letter(text: str) -> bool:
    return bool(_LETTERS.fullmatch(text))


def is_rating_word(text: str) -> bool:
    return bool(term(text)) or is_level_word(text)


def looks_like_rating(text: str) -> bool:
    is_figure = number(text) is not None or is_percentage(text)
    return is_figure or is_letter(text) or is_rating_word(text)
