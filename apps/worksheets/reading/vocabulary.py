"""Looks text up in words.toml."""

import difflib
import re
import tomllib
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from apps.core.text import fold

LANGUAGES = tomllib.loads(Path(__file__).with_name("words.toml").read_text(encoding="utf-8"))

_FACTORS = LANGUAGES.pop("factors")
STRUCTURE_WORDS = LANGUAGES.pop("structure")

ALL_FACTORS: tuple[str, ...] = tuple(_FACTORS)
"""Those of every risk model."""
SUBJECTS: dict[str, str] = {key: factor["rates"] for key, factor in _FACTORS.items()}
BY_PRECEDENCE = tuple(sorted(ALL_FACTORS, key=lambda key: _FACTORS[key]["precedence"]))
COLUMN_CONCEPTS = frozenset(
    {
        *("ref", "item", "name", "effect", "cause", "controls", "action", "measure", "taken"),
        *("owner", "due", "status", "exposed", "notes", "rater", "response", "rpn", "priority"),
        *("other", *ALL_FACTORS),
    }
)
_HEADER_CONCEPTS = COLUMN_CONCEPTS | {"before", "after", "average", "proposed", "filler"}
_CHINESE = "\u3400-\u9fff"
_TOKEN = re.compile(rf"[{_CHINESE}]|[^\W\d_{_CHINESE}]+|\d+")
_ENDINGS = re.compile(r"e?s|e?n|e|er|l[ae]r[iu]?|s?[iu]|n?[iu]n|d[ae]n?|y|ow|ed|l[ae]r[iu]n[iu]n")
_PRIME = re.compile(r"^(\w{1,12}) ?['′’]{1,2}$")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]{1,5})[)\]]")
_HEADER_LENGTH = 300
_LONGEST_SPAN = 30  # letters stacked one to a line are a token each


class Entry(NamedTuple):
    concept: str
    strong: bool
    position: int
    """Its place in its list. Among weak entries the earlier is the better."""


@dataclass(frozen=True)
class Meaning:
    entries: tuple[Entry, ...]
    rest: tuple[str, ...]
    """The tokens that no entry accounts for."""

    def has(self, *concepts: str, strong: bool = False) -> bool:
        return any(e.concept in concepts and (e.strong or not strong) for e in self.entries)

    @property
    def names_a_column(self) -> bool:
        return self.has(*COLUMN_CONCEPTS)

    @property
    def is_all_known(self) -> bool:
        return all(len(token) == 1 and token.isalpha() for token in self.rest)


def in_sheet_order(factors: Collection[str]) -> tuple[str, ...]:
    return tuple(key for key in ALL_FACTORS if key in factors)


def tokens(text: str) -> list[str]:
    return _TOKEN.findall(fold(text).replace("ł", "l"))


def squash(text: str) -> str:
    return "".join(tokens(text))


def _index() -> tuple[dict[str, list[Entry]], dict[str, set[str]]]:
    headers, cells = defaultdict(list), defaultdict(set)
    for language in LANGUAGES.values():
        for concept, words in language.items():
            if concept == "months" or not isinstance(words, str):
                continue
            for position, word in enumerate(words.split(", ")):
                if concept in _HEADER_CONCEPTS:
                    headers[squash(word)].append(Entry(concept, word[0] != "?", position))
                else:
                    cells[squash(word)].add(concept)
    return dict(headers), dict(cells)


_HEADER_WORDS, _CELL_WORDS = _index()
_LONG_WORDS = {
    initial: list(words)
    for initial, words in groupby(sorted(w for w in _HEADER_WORDS if len(w) > 5), itemgetter(0))
}
_TELLING_WORDS = {
    code: {
        squash(word)
        for concept in COLUMN_CONCEPTS & language.keys()
        for word in language[concept].split(", ")
        if len(word) > 4
    }
    for code, language in LANGUAGES.items()
}


@lru_cache(maxsize=5_000)
def _cell_concepts(text: str) -> set[str]:
    return _CELL_WORDS.get(squash(text), set())


def cell_concepts(text: str) -> set[str]:
    """What the whole of a short cell says, such as "none" or "very high"."""
    return _cell_concepts(text) if len(text) < 30 else set()


def starts_with(text: str, concept: str) -> bool:
    words = tokens(text[:60])
    return any(concept in _CELL_WORDS.get("".join(words[:n]), ()) for n in (1, 2, 3))


@lru_cache(maxsize=20_000)
def _lookup(word: str, forgiving: bool) -> list[Entry]:
    if word in _HEADER_WORDS:
        return _HEADER_WORDS[word]
    for cut in range(len(word) - 1, max(len(word) - 7, 3), -1):
        if word[:cut] in _HEADER_WORDS and _ENDINGS.fullmatch(word, cut):
            return _HEADER_WORDS[word[:cut]]
    if forgiving and len(word) > 5:
        alike = [known for known in _LONG_WORDS.get(word[0], ()) if abs(len(known) - len(word)) < 3]
        for close in difflib.get_close_matches(word, alike, n=1, cutoff=0.82):
            return _HEADER_WORDS[close]
    return []


def _is_letter_and_word(first: str, second: str) -> bool:
    """A header's "(D) of" does not spell the Turkish DÖF."""
    return len(first) == 1 and first.isascii() and second in _HEADER_WORDS


def _matches(words: list[str], forgiving: bool) -> Iterator[tuple[list[Entry], str]]:
    """Join neighbouring tokens, which mends stacked letters and hyphenation too."""
    start = 0
    while start < len(words):
        for end in range(min(len(words), start + _LONGEST_SPAN), start, -1):
            joined = "".join(words[start:end])
            if end == start + 2 and _is_letter_and_word(*words[start:end]):
                continue
            # "Severity S" is a word and a letter, not a plural.
            if joined in _HEADER_WORDS or (len(words[end - 1]) > 2 and _lookup(joined, False)):
                yield _lookup(joined, False), ""
                break
        else:
            end = start + 1
            if end < len(words) and len(words[end]) > 2 and forgiving:
                pair = _lookup(words[start] + words[end], True)
                alone = _lookup(words[end], True)
                if pair and pair != alone and len(words[start]) > 2:
                    yield pair, ""
                    start += 2
                    continue
            yield (entries := _lookup(words[start], forgiving)), "" if entries else words[start]
        start = end


def _spell_out_mark(mark: re.Match[str]) -> str:
    return " after " if "after_mark" in cell_concepts(mark[1]) else mark[0]


@lru_cache(maxsize=5_000)
def _meaning(text: str, forgiving: bool) -> Meaning:
    text = _BRACKETED.sub(_spell_out_mark, _PRIME.sub(r"\1 after", text))
    spaced = re.sub(r"(?<=[a-zçğıöşü])(?=[A-ZÇĞİÖŞÜ])", " ", text)
    spaced = re.sub(r"\((?:e?s|e?n)\)", "", spaced).replace("#", " no ").replace("№", " no ")
    matches = list(_matches(tokens(re.sub(r"\b[Nn]\.?\s?[°º]", " no ", spaced)), forgiving))
    return Meaning(
        entries=tuple(entry for entries, _rest in matches for entry in entries),
        rest=tuple(rest for _entries, rest in matches if rest),
    )


def meaning(text: str, *, forgiving: bool = True) -> Meaning:
    """What a header says. `forgiving` allows misspellings, and costs more."""
    return _meaning(text[:_HEADER_LENGTH], forgiving)


def familiarity(text: str) -> int:
    """How many header words the start of a text holds, spelt exactly."""
    words = tokens(text[:3000])
    spans = {"".join(words[at : at + n]) for at in range(len(words)) for n in (1, 2, 3, 4)}
    return sum(
        any(entry.concept in COLUMN_CONCEPTS for entry in _HEADER_WORDS.get(span, ()))
        for span in spans
        if len(span) > 2 or not span.isascii()
    )


def header_languages(headers: list[str]) -> set[str]:
    """The language, or the tied languages, with most words in these headers."""
    return _languages(" ".join(headers)[:3000])


@lru_cache(maxsize=200)
def _languages(headers: str) -> set[str]:
    text = squash(headers)
    hits = {code: sum(word in text for word in words) for code, words in _TELLING_WORDS.items()}
    return {code for code, count in hits.items() if count and count == max(hits.values())}


def titled_models(text: str) -> set[str]:
    """The risk models that a title or a header names."""
    words = tokens(text[:3000])
    spans = {"".join(words[at : at + n]) for at in range(len(words)) for n in (1, 2)}
    return {
        model
        for language in LANGUAGES.values()
        for model, titles in language.get("titles", {}).items()
        for title in map(squash, titles.split(", "))
        if any(span.endswith(title) and len(span) < len(title) + 2 for span in spans)
    }
