"""What a single cell says."""

import re
from dataclasses import dataclass
from functools import lru_cache

from apps.core.text import fold
from apps.library.definitions import WordedScale
from apps.scoring.scales import RATING_SCALES
from apps.worksheets.reading.vocabulary import cell_concepts

_NUMBER = re.compile(r"[+-]?\d{1,15}(?:[.,]\d{0,20})?(?:[eE][+-]?\d{1,2})?")
_NUMBER_THEN_WORDS = re.compile(
    r"\(?(\d{1,2})(?:[.,]0+)?(?:\s*[-–—:=.)(\[/]\s*[^\W\d].*|\s+[^\W\d]\D*)", re.DOTALL
)
_WORDS_THEN_NUMBER = re.compile(r"[^\W\d][^\d]*[-–—:=(\[]\s*(\d{1,2})[)\]]?")
_PERCENTAGE = re.compile(r"%\s*[\d.,]+|[\d.,]+\s*%")
_LETTERS = re.compile(r"[A-Za-z]|[IVX]{2,4}")
_ERROR = re.compile(r"#[^\W\d][\w/]*[!?]|#N/?[AV]|#YOK|Err:\d+")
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
    match = _NUMBER_THEN_WORDS.fullmatch(text) or _WORDS_THEN_NUMBER.fullmatch(text[:200])
    return float(match[1]) if match else None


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


def is_letter(text: str) -> bool:
    return bool(_LETTERS.fullmatch(text))


def looks_like_rating(text: str) -> bool:
    return number(text) is not None or is_percentage(text) or is_letter(text) or bool(term(text))


@dataclass(frozen=True)
class Scale:
    """`levels` run from harmless to worst, as a study file writes them: numbers or keys."""

    key: str
    levels: tuple[int | str, ...]
    labels: tuple[str, ...] = ()

    @classmethod
    def of(cls, key: str, scale: WordedScale) -> "Scale":
        levels = scale.levels
        return cls(key, tuple(each.rating for each in levels), tuple(each.label for each in levels))

    @property
    def in_words(self) -> bool:
        return any(isinstance(level, str) for level in self.levels)

    def read(self, text: str, *, reverse: bool = False) -> int | str | None:
        labels = zip(self.levels, self.labels, strict=False)
        labelled = next((level for level, label in labels if fold(label) == fold(text)), None)
        for candidate in (text, number(text), text.upper(), labelled, term(text)):
            if candidate in self.levels:
                position = self.levels.index(candidate)
                return self.levels[-1 - position if reverse else position]
        return None


SCALES = {
    key: Scale(
        key, tuple(int(each.key) if each.key.isdecimal() else each.key for each in scale.levels)
    )
    for key, scale in RATING_SCALES.items()
}
