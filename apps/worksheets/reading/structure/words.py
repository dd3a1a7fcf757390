"""Looks text up in the structure's part of words.toml."""

from collections import defaultdict
from functools import lru_cache

from apps.worksheets.reading.vocabulary import STRUCTURE_WORDS, squash, tokens

_LONGEST = 300


def _index() -> dict[str, dict[str, list[tuple[str, bool]]]]:
    """By group and concept: each phrase, and whether it must be the whole text."""
    index: dict[str, dict[str, list[tuple[str, bool]]]] = defaultdict(dict)
    for language in STRUCTURE_WORDS.values():
        for group, concepts in language.items():
            for concept, words in concepts.items():
                phrases = [(squash(word), word[0] == "=") for word in words.split(", ")]
                index[group].setdefault(concept, []).extend(phrases)
    return dict(index)


_PHRASES = _index()


@lru_cache(maxsize=5_000)
def _found(text: str, group: str) -> dict[str, int]:
    words = tokens(text)
    is_numbered = len(words) > 1 and words[0].isdecimal() and words[1] != "m"  # "2. Step", not "4M"
    words = words[is_numbered:]
    tails = ["".join(words[at:]) for at in range(len(words))]
    found = {}
    for concept, phrases in _PHRASES[group].items():
        starts = (
            at
            for phrase, is_whole in phrases
            for at, tail in enumerate(tails)
            if ((at, tail) == (0, phrase) if is_whole else tail.startswith(phrase))
        )
        if (start := min(starts, default=None)) is not None:
            found[concept] = start
    return found


def found(text: str, group: str) -> dict[str, int]:
    """The group's concepts that the text names, each with the word at which it first does."""
    return _found(text[:_LONGEST], group)


def named(text: str, group: str) -> str:
    """Of those, the one that words.toml lists first."""
    return next(iter(found(text, group)), "")


def has_mark(text: str, mark: str) -> bool:
    return mark in found(text, "marks")
