"""After a decision: what no longer differs counts as taken, and old declines are forgotten."""

from collections.abc import Collection

from apps.reuse.foundations.comparison import RATING, Comparison, Difference, names_in, value_of
from apps.reuse.foundations.things import ORDER, Id
from apps.reuse.models import Source
from apps.structure.kinds import CHAIN

_SETTLED = ("taken", "order", "declined", "is_removed", "rated_in")


def settle(comparison: Comparison) -> list[Difference]:
    """Gives the differences that still wait for a decision."""
    differences = comparison.differences()
    before = {at: _state(source) for at, source in comparison.sources.items()}
    differing = {(each.at, each.aspect) for each in differences}
    for at in comparison.theirs:
        if comparison.is_live(at):
            _follow(comparison, at, differing)
    for key, children in comparison.their_orders.items():
        if ((ORDER, key), ORDER) not in differing:
            kind = key.partition(":")[0]
            if here := [each for each in children if (kind, each) in comparison.ours]:
                comparison.source((ORDER, key)).order = here
    declined = {(each.at, each.aspect) for each in differences if each.is_declined}
    for at, source in comparison.sources.items():
        source.declined = {a: mark for a, mark in source.declined.items() if (at, a) in declined}
        if source.taken and comparison.is_gone(at) and not comparison.is_live(at):
            source.is_removed = True
    changed = [each for at, each in comparison.sources.items() if _state(each) != before.get(at)]
    Source.objects.bulk_update([each for each in changed if each.pk], _SETTLED, batch_size=200)
    Source.objects.bulk_create([each for each in changed if not each.pk], batch_size=1000)
    if not comparison.origin.is_blind:
        _note_unchanged_ratings(comparison, differing)
    return [each for each in differences if not each.is_declined]


def _follow(comparison: Comparison, at: Id, differing: Collection[tuple[Id, str]]) -> None:
    source, theirs, ours = comparison.source(at), comparison.theirs[at], comparison.ours[at].facts
    source.is_removed = False
    if source.taken != theirs:
        same = {
            name
            for aspect in {*comparison.aspects(at), *theirs}
            if (at, aspect) not in differing and value_of(theirs, aspect) == value_of(ours, aspect)
            for name in names_in(aspect)
        }
        kept = {name: value for name, value in source.taken.items() if name not in same}
        source.taken = kept | {name: theirs[name] for name in same if name in theirs}


def _note_unchanged_ratings(comparison: Comparison, differing: Collection[tuple[Id, str]]) -> None:
    """So that the next comparison has few revisions to read."""
    number = comparison.frozen.number
    ids = [
        source.pk
        for at, source in comparison.sources.items()
        if at[0] == CHAIN
        and source.rated_in not in (None, number)
        and at in comparison.theirs
        and comparison.is_live(at)
        and (at, RATING) not in differing
    ]
    for start in range(0, len(ids), 500):
        Source.objects.filter(pk__in=ids[start : start + 500]).update(rated_in=number)


def _state(source: Source) -> list[object]:
    return [getattr(source, name) for name in _SETTLED]
