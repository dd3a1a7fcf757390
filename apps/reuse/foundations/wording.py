"""A difference in the reader's words. This is the slow part, so do it a page at a time."""

from dataclasses import dataclass
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.figures import listed
from apps.projects.models import FailureMode, SpecialSymbol
from apps.reuse.foundations.comparison import (
    ADDED,
    ARISES,
    RATING,
    REMOVED,
    Comparison,
    Difference,
)
from apps.reuse.foundations.things import (
    ABOVE,
    ACTION,
    ORDER,
    ORIGIN,
    PARENT,
    SYMBOL,
    TEXTS,
    Facts,
    Id,
    parent_of,
    title_of,
)
from apps.structure.consequences import branch, counted
from apps.structure.kinds import CHAIN, NODES, look_up

MODELS: dict[str, Any] = {**NODES, CHAIN: FailureMode, SYMBOL: SpecialSymbol, ACTION: Action}
_CHANGES = {ADDED: ADDED, REMOVED: REMOVED, RATING: RATING, PARENT: "moved", ORDER: "moved"}
CHANGES = (*dict.fromkeys(_CHANGES.values()), "changed")
_LONGEST_ORDER = 20


@dataclass(frozen=True)
class Worded:
    difference: Difference
    kind: str
    change: str
    """One of CHANGES."""
    kind_name: str
    title: str
    under: str
    label: str
    taken: str
    theirs: str
    ours: str
    consequence: str


def word(comparison: Comparison, difference: Difference) -> Worded:
    (kind, key), aspect = difference.at, difference.aspect
    words = _Words(comparison)
    if kind == ORDER:
        kind, _colon, parent = key.partition(":")
        title, under = words.name((ABOVE[kind], parent)) or comparison.link.project.name, ""
    else:
        title = words.name(difference.at)
        under = words.name(parent_of(kind, words.facts(difference.at)))
    is_cause = kind == CHAIN and under
    taken, theirs, ours = words.sides(kind, difference)
    return Worded(
        difference,
        kind=kind,
        change=_CHANGES.get(aspect, "changed"),
        kind_name=_label(kind, "cause")
        if is_cause
        else str(capfirst(MODELS[kind]._meta.verbose_name)),
        title=title,
        under=under,
        label=_label(kind, aspect),
        taken=taken,
        theirs=theirs,
        ours=ours,
        consequence=words.consequence(difference),
    )


def _label(kind: str, aspect: str) -> str:
    if aspect in TEXTS[kind]:
        return str(capfirst(MODELS[kind]._meta.get_field(aspect).verbose_name))
    labels = {
        PARENT: _("What it stands under"),
        ARISES: _("Where the cause arises"),
        ORDER: _("Order"),
        RATING: _("Rating in the foundation"),
    }
    return labels.get(aspect, "")


def _text(kind: str, name: str, value: str) -> str:
    return str(dict(MODELS[kind]._meta.get_field(name).flatchoices).get(value, value))


class _Words:
    def __init__(self, comparison: Comparison) -> None:
        self.comparison = comparison

    def facts(self, at: Id) -> Facts:
        """As this project knows it, if it does."""
        comparison = self.comparison
        if comparison.is_live(at):
            return comparison.ours[at].facts
        source = comparison.sources.get(at)
        known = comparison.ours[at].facts if at in comparison.ours else source and source.taken
        return comparison.theirs.get(at) or known or {}

    def name(self, at: Id | None) -> str:
        if at is None:
            return ""
        ref = self.comparison.ours[at].ref if self.comparison.is_live(at) else ""
        return " · ".join(filter(None, (ref, title_of(at[0], self.facts(at)))))

    def sides(self, kind: str, difference: Difference) -> list[str]:
        at, aspect = difference.at, difference.aspect
        sides = (difference.taken, difference.theirs, difference.ours)
        if aspect == RATING:
            return [*(self.comparison.rating_in(number, at) for number in sides[:2]), ""]
        if aspect == ORDER:
            return self._orders(kind, *sides)
        return ["" if side is None else self._side(at, aspect, side) for side in sides]

    def _side(self, at: Id, aspect: str, value: Any) -> str:
        kind = at[0]
        if aspect == PARENT:
            return self.name((ABOVE[kind], value)) if value else _("Outside the structure")
        if aspect == ARISES:
            names = map(self.name, zip(ORIGIN.values(), value, strict=True))
            return " · ".join(filter(None, names))
        if aspect not in (ADDED, REMOVED):
            return _text(kind, aspect, value)
        lines = [
            f"{_label(kind, name)}: {_text(kind, name, value[name])}"
            for name in TEXTS[kind]
            if name in value
        ]
        if kind == CHAIN and aspect == ADDED:
            lines += [
                f"{capfirst(Action._meta.verbose_name)}: {facts['text']}"
                for each, facts in self.comparison.theirs.items()
                if each[0] == ACTION and facts[PARENT] == at[1]
            ]
        return "\n".join(lines)

    def _orders(self, kind: str, *sides: list[str]) -> list[str]:
        """Only the stretch in which they differ."""
        differing = [n for n, keys in enumerate(zip(*sides, strict=True)) if len({*keys}) > 1]
        first, end = differing[0], differing[-1] + 1
        more = ["…"] if end - first > _LONGEST_ORDER else []
        shown = (side[first:end][:_LONGEST_ORDER] for side in sides)
        return ["\n".join([*(self.name((kind, key)) for key in keys), *more]) for keys in shown]

    def consequence(self, difference: Difference) -> str:
        comparison, at = self.comparison, difference.at
        if difference.aspect == RATING:
            return _("For information only. Your team's ratings stay as they are.")
        if difference.aspect == REMOVED:
            if at[0] == ACTION:
                return _("The action is dropped, and stays on record.")
            if at[0] == SYMBOL:
                return ""
            root = look_up(comparison.link.project, at[0], comparison.ours[at].pk)
            return counted(root, branch(root)).sentence
        if difference.is_deleted_here:
            return _("Taking this brings it back into this project.")
        if difference.aspect in (ADDED, PARENT, ARISES) and (missing := self._missing_above(at)):
            return _("Taking this also brings: %(list)s.") % {"list": listed(missing)}
        return ""

    def _missing_above(self, at: Id) -> list[str]:
        theirs, line = self.comparison.theirs, [at]
        for each in line:
            facts = theirs[each]
            above = [parent_of(each[0], facts), *((k, facts.get(n, "")) for n, k in ORIGIN.items())]
            line += [
                one
                for one in above
                if one in theirs and one not in line and not self.comparison.is_live(one)
            ]
        return [self.name(each) for each in line[1:]]
