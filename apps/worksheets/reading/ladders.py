"""The lists of words in which sheets give a factor's levels or a score's bands."""

import re
from collections.abc import Collection, Iterator
from functools import cache, lru_cache

from apps.worksheets.reading.vocabulary import LANGUAGES, meaning, squash, tokens

Ladder = dict[str, float]
"""By squashed word: its value."""

_VALUE = re.compile(r"(\d+(?:\.\d+)?) (.*)")
_LONGEST_WORDS = 40


def _ladder(text: str) -> Ladder:
    ladder = {}
    for position, step in enumerate(text.split(", "), start=1):
        valued = _VALUE.fullmatch(step)
        for word in (valued[2] if valued else step).split("/"):
            ladder[squash(word)] = float(valued[1]) if valued else position
    return ladder


@cache
def level_ladders(model: str, factor: str) -> list[Ladder]:
    return [
        _ladder(text)
        for key in ("any", factor)
        for language in LANGUAGES.values()
        for text in language.get("levels", {}).get(model, {}).get(key, ())
    ]


@cache
def band_ladders(model: str) -> list[Ladder]:
    return [
        _ladder(text)
        for key in (model, "any")
        for language in LANGUAGES.values()
        for text in language.get("bands", {}).get(key, ())
    ]


def holding(ladders: list[Ladder], words: Collection[str]) -> Iterator[Ladder]:
    return (ladder for ladder in ladders if ladder.keys() >= set(words))


_LEVEL_WORDS = {
    word
    for language in LANGUAGES.values()
    for factors in language.get("levels", {}).values()
    for texts in factors.values()
    for text in texts
    for word in _ladder(text)
}
_BAND_WORDS = {
    word
    for language in LANGUAGES.values()
    for texts in language.get("bands", {}).values()
    for text in texts
    for word in _ladder(text)
}


@lru_cache(maxsize=10_000)
def is_level_word(text: str) -> bool:
    return len(text) < _LONGEST_WORDS and squash(text) in _LEVEL_WORDS


@lru_cache(maxsize=1_000)
def band_word(text: str) -> str:
    """Squashed, and without the "risk" of "High risk" or the range of "High (15-20)"."""
    words = (word for word in tokens(text[:_LONGEST_WORDS]) if not word.isdecimal())
    return "".join(word for word in words if not meaning(word, forgiving=False).has("name"))


def is_band_word(text: str) -> bool:
    return band_word(text) in _BAND_WORDS
