"""Carrying differences out, through the services that a person's own edits go through."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.utils.translation import gettext as _

from apps.actions import services as actions
from apps.actions.models import Action
from apps.core.errors import Conflict, Invalid
from apps.projects import chains
from apps.projects.access import Actor
from apps.projects.editing import editing
from apps.projects.models import FailureMode
from apps.projects.services import worksheet
from apps.reuse import carrying
from apps.reuse.foundations.comparison import (
    ADDED,
    ARISES,
    RATING,
    REMOVED,
    Comparison,
    Difference,
    names_in,
)
from apps.reuse.foundations.things import (
    ACTION,
    ORDER,
    ORIGIN,
    PARENT,
    SYMBOL,
    TEXTS,
    Facts,
    Id,
    Own,
    parent_of,
    title_of,
)
from apps.reuse.models import Source
from apps.structure import services as structure
from apps.structure.kinds import CHAIN, NODES, look_up
from apps.structure.ordering import align_rows, siblings


class Taking:
    """Inside the caller's transaction and lock. The comparison is used up by it."""

    def __init__(self, user: Actor, comparison: Comparison) -> None:
        self.comparison, self.project = comparison, comparison.link.project
        self.theirs, self.ours = comparison.theirs, comparison.ours
        self.by = (user, self.project.pk)
        self.touched: dict[Id, Source] = {}

    def take(self, differences: Sequence[Difference]) -> None:
        """Removals come last, so that what moves out of a branch does not go with it."""
        added = [each.at for each in differences if each.aspect == ADDED]
        self._add_rows([at for at in added if at[0] == CHAIN and at not in self.ours])
        late = {ORDER: 1, REMOVED: 2}
        for each in sorted(differences, key=lambda each: late.get(each.aspect, 0)):
            with self._about(each.at):
                self._take(each)
        if self.project.is_structured and any(e.aspect in (ADDED, ORDER) for e in differences):
            align_rows(self.project)
        for source in self.touched.values():
            source.save()

    def _take(self, difference: Difference) -> None:
        at, aspect = difference.at, difference.aspect
        if aspect == RATING:
            self._source(at).rated_in = self.comparison.frozen.number
        elif aspect == ORDER:
            self._reorder(at[1], difference.theirs)
        elif aspect == REMOVED:
            self._remove(at)
        else:
            self._present(at)
            if aspect != ADDED:
                self._write(at, aspect)

    def _source(self, at: Id) -> Source:
        return self.touched.setdefault(at, self.comparison.source(at))

    def _present(self, at: Id | None) -> Any:
        """Its id here, once it has been added or brought back, with all that it stands under."""
        if at is None:
            return None
        if at not in self.ours:
            self._add(at)
        elif not self.ours[at].is_live:
            is_new = self.comparison.is_new(at)
            self._bring_back(at)
            if is_new:
                for aspect in self.comparison.aspects(at):
                    self._write(at, aspect)
        return self.ours[at].pk

    def _add(self, at: Id) -> None:
        kind, facts = at[0], self.theirs[at]
        if kind == CHAIN:
            return self._add_rows([at])
        parent, texts = self._present(parent_of(kind, facts)), _texts(kind, facts)
        made: Any
        if kind == SYMBOL:
            made = structure.add_symbol(*self.by, **texts)
        elif kind == ACTION:
            made = actions.add_action(*self.by, parent, **texts)
        else:
            self._present_symbol(facts)
            before_id = self._next_sibling(at)
            if not siblings(self.project, kind, parent).filter(pk=before_id or 0).exists():
                before_id = None
            made = structure.add(
                *self.by, kind, parent, before_id=before_id, with_chain=False, **texts
            )
            self._source(at).node = made.key
        return self._remember(at, made.pk)

    def _add_rows(self, wanted: Sequence[Id]) -> None:
        """Each with its actions, under its number in the foundation if that was never used here."""
        if not wanted:
            return
        planned = defaultdict(list)
        for at, facts in self.theirs.items():
            if at[0] == ACTION:
                planned[facts[PARENT]].append(_texts(ACTION, facts))
        used = {own.ref for own in self.ours.values()}
        runs = defaultdict(list)
        for at in wanted:
            runs[self._next_sibling(at)].append(at)
        for before_id, run in runs.items():
            hazards: list[carrying.CarriedHazard] = []
            for at in run:
                texts, ref = _texts(CHAIN, self.theirs[at]), self.comparison.frozen.refs[at[1]]
                is_retired = ref.isdecimal() and int(ref) <= self.project.retired_number
                texts["ref"] = "" if ref in used or is_retired else ref
                hazards.append({"texts": texts, "actions": planned[at[1]]})
            links = [self._links(at) for at in run]
            rows = carrying.add_hazards(*self.by, hazards, links=links, before_id=before_id)
            for at, row in zip(run, rows, strict=True):
                source = self._source(at)
                source.failure_mode, source.rated_in = row, self.comparison.frozen.number
                self._remember(at, row.pk)
                used.add(row.ref)

    def _links(self, at: Id) -> dict[str, Any]:
        facts = self.theirs[at]
        with self._about(at):
            links = {
                name: look_up(self.project, kind, self._present((kind, facts[fact])))
                for fact, name, kind in (
                    (PARENT, "failure", "failure"),
                    *((name, name, kind) for name, kind in ORIGIN.items()),
                )
                if fact in facts
            }
        if function := links.get("work_function"):
            links["work_element"] = function.element  # it may stand elsewhere here
        return links

    def _next_sibling(self, at: Id) -> int | None:
        """Of those that follow it in the foundation, the first that stands beside it here."""
        parent = self.theirs[at].get(PARENT, "")
        keys = self.comparison.their_orders[f"{at[0]}:{parent}"]
        for key in keys[keys.index(at[1]) + 1 :]:
            own = self.ours.get((at[0], key))
            if own and own.is_live and own.facts.get(PARENT, "") == parent:
                return own.pk
        return None

    def _present_symbol(self, facts: Facts) -> None:
        if SYMBOL in facts:
            self._present((SYMBOL, facts[SYMBOL]))

    def _remember(self, at: Id, pk: int) -> None:
        source = self._source(at)
        source.taken, source.declined, source.is_removed = dict(self.theirs[at]), {}, False
        self.ours[at] = Own(pk, self.theirs[at])

    def _bring_back(self, at: Id) -> None:
        kind, own = at[0], self.ours[at]
        if kind == ACTION:
            actions.update_action(*self.by, own.pk, status=Action.Status.OPEN)
        elif kind == CHAIN:
            worksheet.restore_failure_mode(*self.by, own.pk)
        else:
            with editing(*self.by) as edit:
                chains.revive(edit, [look_up(self.project, kind, own.pk, with_deleted=True)])
        self._source(at).is_removed = False
        self.ours[at] = Own(own.pk, own.facts, ref=own.ref)

    def _write(self, at: Id, aspect: str) -> None:
        kind, facts, pk = at[0], self.theirs[at], self.ours[at].pk
        text: dict[str, Any] = {aspect: facts.get(aspect, "")}
        if aspect == PARENT:
            self._move(at)
        elif aspect == ARISES:
            if not look_up(self.project, CHAIN, pk).failure_id:
                self._write(at, PARENT)
            links = self._links(at)
            origin = [links[name].pk if name in links else None for name in ORIGIN]
            structure.set_origin(*self.by, pk, *origin)
        elif kind == SYMBOL:
            structure.update_symbol(*self.by, pk, **text)
        elif kind == ACTION:
            actions.update_action(*self.by, pk, **text)
        elif kind == CHAIN:
            worksheet.update_failure_mode(*self.by, pk, **text)
        else:
            self._present_symbol(text if text[aspect] else {})
            structure.update(*self.by, kind, pk, **text)
        source, names = self._source(at), names_in(aspect)
        if kind == CHAIN and aspect == PARENT and PARENT in facts:
            names += chains.SHARED_TEXTS  # it reads as its failure mode now
        kept = {name: value for name, value in source.taken.items() if name not in names}
        source.taken = kept | {name: facts[name] for name in names if name in facts}

    def _move(self, at: Id) -> None:
        kind, own = at[0], self.ours[at]
        parent = self._present(parent_of(kind, self.theirs[at]))
        beside = siblings(self.project, kind, parent)
        if not beside.filter(pk=own.pk).exists():
            before_id = self._next_sibling(at)
            before_id = before_id if beside.filter(pk=before_id or 0).exists() else None
            structure.move(*self.by, kind, own.pk, parent, before_id=before_id)

    def _reorder(self, key: str, wanted: Sequence[str]) -> None:
        """They swap places among themselves, so what this project added stays where it is."""
        kind = key.partition(":")[0]
        model: Any = NODES.get(kind, FailureMode)
        ids = [self.ours[kind, each].pk for each in wanted]
        rows = model.with_deleted.in_bulk(ids)
        places = sorted(row.position for row in rows.values())
        with editing(*self.by) as edit:
            for pk, position in zip(ids, places, strict=True):
                if rows[pk].position != position:
                    edit.update(rows[pk], constraints=False, position=position)
        self._source((ORDER, key)).order = list(wanted)

    def _remove(self, at: Id) -> None:
        kind, pk = at[0], self.ours[at].pk
        if kind == SYMBOL:
            structure.delete_symbol(*self.by, pk)
        elif kind == ACTION:
            with editing(*self.by) as edit:  # the other rows that share it keep it
                edit.update(Action.objects.get(pk=pk), constraints=False, group=None)
            reason = _("Removed from the foundation.")
            actions.update_action(*self.by, pk, status=Action.Status.DROPPED, drop_reason=reason)
        elif not look_up(self.project, kind, pk, with_deleted=True).deleted_at:
            structure.delete(*self.by, kind, pk)
        self._source(at).is_removed = True

    @contextmanager
    def _about(self, at: Id) -> Iterator[None]:
        """One refusal stops them all, so it must say whose it is."""
        try:
            yield
        except (Invalid, Conflict) as refusal:
            if refusal.place == "differences":
                raise
            facts = self.ours[at].facts if at in self.ours else self.theirs.get(at, {})
            message = _("Nothing was taken, because of “%(title)s”: %(reason)s")
            names = {"title": title_of(at[0], facts)[:200], "reason": refusal.message}
            raise Conflict(message % names, place="differences", code=refusal.code) from refusal


def _texts(kind: str, facts: Facts) -> dict[str, Any]:
    return {name: facts[name] for name in TEXTS[kind] if name in facts}
