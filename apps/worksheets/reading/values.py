"""What a single cell says."""

import re
from dataclasses import dataclass
from functools import lru_cache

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


def term(text: str) -> str:
    """The key, such as "VH", of a rating in words."""
    return next(iter(cell_concepts(text) & _TERMS), "")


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

    @classmethod
    def of(cls, key: str, level_keys: list[str]) -> "Scale":
        if all(level.isdecimal() for level in level_keys):
            return cls(key, tuple(map(int, level_keys)))
        return cls(key, tuple(level_keys))

    @property
    def in_words(self) -> bool:
        return isinstance(self.levels[0], str)

    def read(self, text: str, *, reverse: bool = False) -> int | str | None:
        candidates = (text, text.upper(), term(text)) if self.in_words else (number(text),)
        for candidate in candidates:
            if candidate in self.levels:
                position = self.levels.index(candidate)
                return self.levels[-1 - position if reverse else position]
        return None


SCALES = {
    key: Scale.of(key, [level.key for level in scale.levels])
    for key, scale in RATING_SCALES.items()
}
