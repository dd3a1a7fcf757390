"""Three ways: what was taken, the foundation's newest revision, and this project as it stands."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from apps.projects.chains import SHARED_TEXTS
from apps.projects.models import AgreedRating, Project, Rating
from apps.reuse.foundations.revisions import Frozen, approved
from apps.reuse.foundations.things import (
    ACTION,
    ORDER,
    ORIGIN,
    PARENT,
    SYMBOL,
    TEXTS,
    Facts,
    Id,
    digest,
    orders,
    own_things,
    parent_of,
)
from apps.reuse.models import Foundation, Source
from apps.structure.kinds import CHAIN

# A difference's aspect is one of these, ORDER, PARENT, or the name of a text.
ADDED, REMOVED, ARISES, RATING = "added", "removed", "origin", "rating"


@dataclass(frozen=True)
class Difference:
    at: Id
    aspect: str
    taken: Any
    theirs: Any
    ours: Any
    is_declined: bool
    is_deleted_here: bool
    is_changed_here: bool
    reach: tuple[int, int]
    """How many rated rows it touches and, for a removal, how many things go with it."""

    @cached_property
    def id(self) -> str:
        """Of all that a decision rests on, so it names nothing once any of that has changed."""
        sides = (self.taken, self.theirs, self.ours)
        return digest(self.at, self.aspect, sides, self.is_deleted_here, self.reach)

    @property
    def is_rated(self) -> bool:
        return self.reach[0] > 0


class Comparison:
    """The caller has checked that the reader may open both projects."""

    def __init__(self, link: Foundation, origin: Project, frozen: Frozen) -> None:
        self.link, self.origin, self.frozen = link, origin, frozen
        self.theirs = frozen.things
        self.sources = {(each.kind, each.key): each for each in link.sources.all()}
        self.ours = own_things(link.project, self.sources.values())
        self._earlier_ratings: dict[int, dict[str, str]] = {}

    def source(self, at: Id) -> Source:
        """An empty, unsaved one for what is new."""
        if at not in self.sources:
            self.sources[at] = Source(foundation=self.link, kind=at[0], key=at[1])
        return self.sources[at]

    def is_live(self, at: Id | None) -> bool:
        return at in self.ours and self.ours[at].is_live

    def is_new(self, at: Id) -> bool:
        source = self.sources.get(at)
        return not (self.is_live(at) or (source and source.taken and not source.is_removed))

    def is_gone(self, at: Id | None) -> bool:
        return at in self.sources and at not in self.theirs

    def above(self, at: Id) -> list[Id]:
        """What, if it is deleted here, takes this with it."""
        facts = self.ours[at].facts
        parents = [parent_of(at[0], facts), ("element", facts.get("work_element", ""))]
        return [each for each in parents if each in self.ours]

    def differences(self) -> list[Difference]:
        """Declined ones too."""
        return [*self._in_things(), *self._removals(), *self._in_order(), *self._in_ratings()]

    def aspects(self, at: Id) -> list[str]:
        kind, texts = at[0], TEXTS[at[0]]
        if kind == CHAIN and PARENT in self.theirs[at]:
            # The others are its failure mode's and its element's, and are offered there.
            return [PARENT, ARISES, *(name for name in texts if name not in SHARED_TEXTS)]
        return [*texts] if kind in (SYMBOL, ACTION) else [PARENT, *texts]

    @cached_property
    def their_orders(self) -> dict[str, list[str]]:
        return orders(self.theirs)

    @cached_property
    def our_orders(self) -> dict[str, list[str]]:
        return orders({at: own.facts for at, own in self.ours.items() if own.is_live})

    def order_sides(self, key: str) -> list[list[str]]:
        """As taken, theirs and ours, of the children that all three have."""
        source = self.sources.get((ORDER, key))
        sides = [source.order if source else [], self.their_orders.get(key, [])]
        sides.append(self.our_orders.get(key, []))
        shared = set(sides[0]).intersection(*sides[1:])
        return [[each for each in side if each in shared] for side in sides]

    def _in_things(self) -> Iterator[Difference]:
        for at, theirs in self.theirs.items():
            if at[0] == ACTION and not self.is_live(parent_of(ACTION, theirs)):
                continue  # it comes with its row
            if self.is_new(at):
                yield self._difference(at, ADDED, None, theirs, None)
                continue
            taken = self.sources[at].taken if at in self.sources else {}
            if taken == theirs:
                continue
            ours = self.ours[at].facts if self.is_live(at) else None
            for aspect in self.aspects(at):
                old, new = value_of(taken, aspect), value_of(theirs, aspect)
                own = None if ours is None else value_of(ours, aspect)
                if new not in (old, own):
                    yield self._difference(at, aspect, old, new, own)

    def _removals(self) -> Iterator[Difference]:
        marks = {
            o.facts.get(SYMBOL) for at, o in self.ours.items() if o.is_live and at[0] != SYMBOL
        }
        for at, source in self.sources.items():
            if at in self.theirs or source.is_removed or not source.taken or not self.is_live(at):
                continue
            own = self.ours[at]
            goes_with_another = any(map(self.is_gone, self.above(at)))
            is_in_use = own.is_finished or (at[0] == SYMBOL and at[1] in marks)
            is_out_of_sight = not all(map(self.is_live, self.above(at)))
            if not (goes_with_another or is_in_use or is_out_of_sight):
                yield self._difference(at, REMOVED, source.taken, None, own.facts)

    def _in_order(self) -> Iterator[Difference]:
        for key in self.their_orders:
            taken, theirs, ours = self.order_sides(key)
            if theirs not in (taken, ours):
                yield self._difference((ORDER, key), ORDER, taken, theirs, ours)

    def _in_ratings(self) -> Iterator[Difference]:
        if self.origin.is_blind:  # its open round starts from these ratings
            return
        rows = [
            (at, source.rated_in)
            for at, source in self.sources.items()
            if source.rated_in not in (None, self.frozen.number)
            and at[0] == CHAIN
            and at in self.theirs
            and self.is_live(at)
        ]
        for at, number in rows:
            if self.rating_in(number, at) != self.rating_in(self.frozen.number, at):
                # Not their words, which would make the id depend on the reader's language.
                yield self._difference(at, RATING, number, self.frozen.number, None)

    def rating_in(self, number: Any, at: Id) -> str:
        if number == self.frozen.number:
            return self.frozen.ratings[at[1]]
        if number not in self._earlier_ratings:
            revision = approved(self.origin).filter(number=number).first()
            self._earlier_ratings[number] = Frozen(revision).ratings if revision else {}
        return self._earlier_ratings[number].get(at[1], "")

    def _difference(self, at: Id, aspect: str, taken: Any, theirs: Any, ours: Any) -> Difference:
        declined = self.sources[at].declined if at in self.sources else {}
        rated, below = self._reach
        if aspect == REMOVED:
            texts = [name for name in TEXTS[at[0]] if name not in self._shared_in(at, ours)]
            is_changed = any(taken.get(name) != ours.get(name) for name in (PARENT, *texts))
        else:
            is_changed = ours is not None and ours != taken
        return Difference(
            at,
            aspect,
            taken,
            theirs,
            ours,
            is_declined=declined.get(aspect) == self.mark(at, aspect),
            is_deleted_here=ours is None and aspect not in (ADDED, RATING),
            is_changed_here=is_changed,
            reach=(rated[at], below[at] if aspect == REMOVED else 0),
        )

    def mark(self, at: Id, aspect: str) -> str:
        """What a decline remembers: how the foundation has this now."""
        if aspect == ORDER:
            return digest(self.order_sides(at[1])[1])
        theirs = self.theirs.get(at)
        if theirs is None or aspect in (ADDED, REMOVED):
            return digest(at, theirs)
        return digest(at, value_of(theirs, aspect))

    @staticmethod
    def _shared_in(at: Id, facts: Facts) -> tuple[str, ...]:
        return SHARED_TEXTS if at[0] == CHAIN and PARENT in facts else ()

    @cached_property
    def _reach(self) -> tuple[Counter[Id], Counter[Id]]:
        """Rated rows, and things, at or under each. Never who rated, or how."""
        here = {"failure_mode__project": self.link.project}
        rated_rows = {
            pk
            for rows in (Rating.objects.all(), AgreedRating.objects.filter(ended_at=None))
            for pk in rows.filter(**here)
            .order_by()
            .values_list("failure_mode", flat=True)
            .distinct()
        }
        rated: Counter[Id] = Counter()
        below: Counter[Id] = Counter()
        for at, own in self.ours.items():
            if own.is_live:
                line = [at]
                for each in line:
                    line += [parent for parent in self.above(each) if parent not in line]
                below.update(line)
                if at[0] == CHAIN and own.pk in rated_rows:
                    rated.update(line)
        return rated, below


def names_in(aspect: str) -> tuple[str, ...]:
    return tuple(ORIGIN) if aspect == ARISES else (aspect,)


def value_of(facts: Facts, aspect: str) -> Any:
    if aspect == ARISES:
        return [facts.get(name, "") for name in ORIGIN]
    return facts.get(aspect, "")
