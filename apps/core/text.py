"""Searching and ordering text the same way on every database, Turkish included."""

import re
import unicodedata
from collections.abc import Callable

from apps.core import limits

_TURKISH_ALPHABET = "abcçdefgğhıijklmnoöpqrsştuüvwxyz"
_TURKISH_ORDER = {letter: chr(0x100 + place) for place, letter in enumerate(_TURKISH_ALPHABET)}


def fold(text: str) -> str:
    """Drop case and accents, so that ÇELİK, Çelik and celik all match."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold().replace("ı", "i"))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(query: str) -> list[str]:
    return fold(query[: limits.NAME_LENGTH]).split()


def search(query: str) -> Callable[..., bool]:
    """A test of whether some texts, taken together, hold every word of `query`."""
    words = words_of(query)

    def finds(*texts: str) -> bool:
        if not words:
            return True
        text = fold(" ".join(texts))
        return all(word in text for word in words)

    return finds


def sort_key(text: str, language: str | None = None) -> str:
    """Order as the language's alphabet does, with 2 before 10."""
    if language == "tr":
        lower = unicodedata.normalize("NFC", text).replace("I", "ı").replace("İ", "i").lower()
        letters = "".join(letter if letter in _TURKISH_ORDER else fold(letter) for letter in lower)
        text = "".join(_TURKISH_ORDER.get(letter, letter) for letter in letters)
    else:
        text = fold(text)
    return re.sub(r"[0-9]+", lambda digits: digits[0].zfill(20), text)


def is_storable(text: str) -> bool:
    """PostgreSQL stores neither NUL nor half of a surrogate pair."""
    return not re.search("[\x00\ud800-\udfff]", text)


def tidy_lines(text: str) -> str:
    """Without outer blanks, and with one kind of line break."""
    return text.replace("\r\n", "\n").replace("\r", "\n").strip()
