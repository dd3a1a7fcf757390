"""Tells which known failure mode or action each row of an edited table is.

A ref alone does not say: rows get copied and renumbered, and a spreadsheet program turns 007
into 7.
"""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from apps.core.text import fold
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.grid.delimited import unguard

Json = dict[str, Any]

IDENTIFYING = ("item", "name", "effect", "cause")
_LONGEST_WHOLE = 24
_NUMBER = re.compile(r"\d{1,24}(?:[.,]\d{0,24})?(?:[eE][+-]?\d{1,3})?|[.,]\d{1,24}", re.ASCII)
_MOST_SPELLINGS = 20  # of one number, such as 7, 07 and 007
_COMPARED_LENGTH = 300


def digest(text: str) -> str:
    """Enough of a cell to tell later whether it was edited. A short text stands for itself."""
    text = clean(text)
    if len(text) <= _LONGEST_WHOLE:
        return text
    return "\0" + hashlib.blake2s(text.encode(), digest_size=6).hexdigest()


def as_saved(text: str) -> str:
    """What is left of a CSV cell that a spreadsheet program has taken for a value."""
    if not _NUMBER.fullmatch(text):
        return text.upper() if text.lower() in ("true", "false") else unguard(text)
    return f"{float(text.replace(',', '.')):.15g}"


def is_unedited(before: str, after: str) -> bool:
    """007 may come back as 7, and 1e5 as 1.00E+05. But 7 becomes 007 only by an edit."""
    if before == after:
        return True
    saved = as_saved(after)
    return as_saved(before) == saved and (
        saved in (after, after.replace(",", ".")) or "E+" in after
    )


@dataclass(frozen=True, eq=False)
class Traits:
    """What a row can be known by."""

    ref: str
    identity: tuple[str, ...] | None
    """None where its texts are not known."""
    cells: frozenset[Hashable]

    @classmethod
    def of(
        cls, ref: str, texts: Mapping[str, str] | None, ratings: Json, actions: Iterable[Json]
    ) -> "Traits":
        """`texts` are digests."""
        plain = {key: as_saved(text) for key, text in (texts or {}).items() if text}
        cells: set[Hashable] = {*plain.items(), *(digest(each["text"]) for each in actions)}
        cells.update((key, *sorted(rating.items())) for key, rating in ratings.items() if rating)
        identity = None if texts is None else tuple(plain.get(key, "") for key in IDENTIFYING)
        return cls(one_line(ref), identity, frozenset(cells))

    def likeness(self, row: "Traits") -> float:
        """The share of these cells that the row has too."""
        return len(self.cells & row.cells) / max(len(self.cells), 1)


class _Recogniser:
    def __init__(self, rows: Sequence[Traits], known: Sequence[Traits]) -> None:
        self.rows, self.known = rows, known
        self.found: dict[int, int] = {}
        self.taken: set[int] = set()
        spellings = defaultdict(list)
        for at, each in enumerate(known):
            spellings[as_saved(each.ref)].append(at)
        self.same_ref = [
            (row_at, at)
            for row_at, row in enumerate(rows)
            for at in spellings.get(as_saved(row.ref), [])[:_MOST_SPELLINGS]
            if is_unedited(known[at].ref, row.ref)
        ]
        # The likest first; among equals, the upper row.
        self.same_ref.sort(key=lambda pair: -known[pair[1]].likeness(rows[pair[0]]))

    def _take(self, row_at: int, at: int) -> None:
        self.found[row_at] = at
        self.taken.add(at)

    def by_ref(self, fits: Callable[[Traits, Traits], bool]) -> None:
        for row_at, at in self.same_ref:
            is_free = row_at not in self.found and at not in self.taken
            if is_free and fits(self.rows[row_at], self.known[at]):
                self._take(row_at, at)

    def by_text(self, counts: Callable[[Traits], bool]) -> None:
        free = defaultdict(list)
        for at, each in reversed(list(enumerate(self.known))):
            if at not in self.taken and counts(each):
                free[each.identity].append(at)
        for row_at, row in enumerate(self.rows):
            if row_at not in self.found and free[row.identity] and counts(row):
                self._take(row_at, free[row.identity].pop())


def _has_same_texts(row: Traits, known: Traits) -> bool:
    return row.identity == known.identity


def _is_alike(row: Traits, known: Traits) -> bool:
    return known.likeness(row) >= 0.5


def recognise_exported(rows: Sequence[Traits], exported: Sequence[Traits]) -> dict[int, int]:
    """By a row's index: that of the exported failure mode which it is."""
    recogniser, refs = _Recogniser(rows, exported), {each.ref for each in exported}
    recogniser.by_ref(_has_same_texts)
    recogniser.by_text(lambda each: each.ref in refs)  # the numbers were shifted
    recogniser.by_ref(_is_alike)
    recogniser.by_text(lambda _each: True)
    recogniser.by_ref(lambda _row, _each: True)
    return recogniser.found


def recognise_by_ref(rows: Sequence[Traits], known: Sequence[Traits]) -> dict[int, int]:
    """For any other worksheet. Only a row whose ref is missing or shared goes by its text."""
    recogniser, uses = _Recogniser(rows, known), Counter(row.ref for row in rows)

    def has_own_ref(each: Traits) -> bool:
        return bool(each.ref) and uses[each.ref] == 1

    recogniser.by_ref(_has_same_texts)
    recogniser.by_text(lambda each: not has_own_ref(each))
    recogniser.by_ref(lambda row, each: has_own_ref(row) and row.ref == each.ref)
    recogniser.by_ref(lambda row, each: each.likeness(row) > 0.5)
    return recogniser.found


def with_actions_returned(
    rows: Sequence[Json], refs: Sequence[str], own: Mapping[int, Iterable[str]]
) -> list[Json]:
    """A further action's row has only a ref, so it may have joined a copy of its failure mode.

    `own` are the texts of the actions that each recognised row is known to have.
    """
    actions = [list(row.get("actions", ())) for row in rows]
    missing = {}
    for at, texts in own.items():
        for text in set(map(_action_key, texts)) - {_action_key(a["text"]) for a in actions[at]}:
            missing[as_saved(refs[at]), text] = at
    for at, ref in enumerate(refs) if missing else ():
        expected = set(map(_action_key, own.get(at, ())))
        for action in list(actions[at]):
            key = as_saved(ref), _action_key(action["text"])
            if ref and key in missing and key[1] not in expected:
                actions[at].remove(action)
                actions[missing.pop(key)].append(action)
    return [row | {"actions": found} for row, found in zip(rows, actions, strict=True)]


def _action_key(text: str) -> str:
    return as_saved(fold(one_line(text)))


def pair_by_text(shown: Sequence[str], known: Sequence[str]) -> dict[int, int]:
    """By an action's index: that of the known one with its text."""
    paired: dict[int, int] = {}
    for key in (clean, _action_key):
        free = defaultdict(list)
        for at in sorted(set(range(len(known))) - set(paired.values()), reverse=True):
            free[key(known[at])].append(at)
        for at, text in enumerate(shown):
            if at not in paired and free[key(text)]:
                paired[at] = free[key(text)].pop()
    return paired


def pair_actions(shown: Sequence[Json], known: Sequence[Json]) -> dict[int, int]:
    """By an action's index: that of the known one which it is, also in new words."""
    keys = [_action_key(each["text"]) for each in known]
    same = [
        (_sameness(action, known[other]), at, other)
        for at, action in enumerate(shown)
        for key in [_action_key(action["text"])]
        for other in range(len(known))
        if keys[other] == key
    ]
    paired = _best_pairs(same)
    new = [at for at in range(len(shown)) if at not in paired]
    gone = [at for at in range(len(known)) if at not in paired.values()]
    return paired | _best_pairs([(_rewording(shown[a], known[b]), a, b) for a in new for b in gone])


def _best_pairs(scored: list[tuple[float, int, int]]) -> dict[int, int]:
    paired: dict[int, int] = {}
    for score, at, other in sorted(scored, key=lambda each: -each[0]):
        if score > 0 and at not in paired and other not in paired.values():
            paired[at] = other
    return paired


def _sameness(shown: Json, known: Json) -> float:
    """From 1 to 2, by the cells that the two share."""
    keys = ("text", "owner_name", "due_on", "status")
    return 1 + sum(bool(shown.get(key)) and shown[key] == known.get(key) for key in keys) / 4


def _rewording(shown: Json, known: Json) -> float:
    """Above 0 if the one can be the other in new words."""
    first, second = (fold(each["text"][:_COMPARED_LENGTH]).split() for each in (shown, known))
    likeness = SequenceMatcher(None, first, second).ratio()
    is_over = known.get("done_on") or known.get("drop_reason")
    is_to_do = shown.get("status", "open") in ("open", "in_progress")
    sameness = _sameness(shown, known)
    if is_over and is_to_do and likeness < 0.4 and sameness == 1:
        return 0  # a new task, written over one that was done with: that one's record must stay
    return sameness + likeness
