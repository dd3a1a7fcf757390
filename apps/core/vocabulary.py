"""Words that follow the kind of project: a workplace has hazards and departments.

Messages say "failure mode" and "item". These are swapped in the translated message before its
placeholders are filled, so what people have typed is never touched.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

from django.utils import translation
from django.utils.translation import trans_real

_TURKISH_HAZARD = {
    "hata türü": "tehlike",
    "hata türünü": "tehlikeyi",
    "hata türüne": "tehlikeye",
    "hata türünde": "tehlikede",
    "hata türündeki": "tehlikedeki",
    "hata türünden": "tehlikeden",
    "hata türünün": "tehlikenin",
    "hata türüyle": "tehlikeyle",
    "hata türüdür": "tehlikedir",
    "hata türleri": "tehlikeler",
    "hata türlerini": "tehlikeleri",
    "hata türlerine": "tehlikelere",
    "hata türlerinde": "tehlikelerde",
    "hata türlerinden": "tehlikelerden",
    "hata türlerinin": "tehlikelerin",
    "hata türleriyle": "tehlikelerle",
    "hata türleridir": "tehlikelerdir",
}
WORDS = {
    ("en", "workplace"): {
        "failure mode": "hazard",
        "failure modes": "hazards",
        "item": "department",
        "items": "departments",
        "an item": "a department",
    },
    ("en", "process"): {"item": "step", "items": "steps", "an item": "a step"},
    ("tr", "workplace"): _TURKISH_HAZARD
    | {"süreç/parça": "bölüm", "süreç/parçaya": "bölüme", "süreçler/parçalar": "bölümler"},
    ("tr", "process"): {
        "süreç/parça": "adım",
        "süreç/parçaya": "adıma",
        "süreçler/parçalar": "adımlar",
    },
}


def _active() -> Any:
    """Django has no public way to wrap the active catalogue."""
    return trans_real._active  # type: ignore[attr-defined]


class Vocabulary:
    """A language's catalogue, in the words of one kind of project."""

    def __init__(self, language: str, kind: str) -> None:
        self._catalogue = trans_real.translation(language)
        self._language, self.kind = language[:2], kind
        self.follows_project = False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._catalogue, name)

    def gettext(self, message: str) -> str:
        return reworded(self._catalogue.gettext(message), self._language, self.kind)

    def ngettext(self, singular: str, plural: str, number: int) -> str:
        message = self._catalogue.ngettext(singular, plural, number)
        return reworded(message, self._language, self.kind)


@contextmanager
def words_of(kind: str = "", language: str | None = None) -> Iterator[Vocabulary]:
    """With no kind, messages stay as they are written."""
    current = translation.get_language()
    before = getattr(_active(), "value", None)
    _active().value = vocabulary = Vocabulary(language or current or "en", kind)
    try:
        yield vocabulary
    finally:
        translation.deactivate()
        if before is not None:
            _active().value = before


def follow_project(kind: str) -> None:
    """On a project's own pages, use its words from here on."""
    vocabulary = getattr(_active(), "value", None)
    if isinstance(vocabulary, Vocabulary) and vocabulary.follows_project:
        vocabulary.kind = kind


@lru_cache(maxsize=8192)
def reworded(message: str, language: str, kind: str) -> str:
    words = WORDS.get((language, kind))
    if not words:
        return message

    def swap(found: re.Match[str]) -> str:
        word = words.get(found[0].lower(), found[0])
        return word.capitalize() if found[0][0].isupper() else word

    choices = "|".join(sorted(words, key=len, reverse=True))
    # Not the name of a placeholder, nor a key in backticks.
    return re.sub(rf"(?<!%\()(?<![{{`])\b(?:{choices})\b", swap, message, flags=re.IGNORECASE)
