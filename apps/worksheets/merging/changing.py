"""A merge's changes to existing rows. What follows from them is worked out before the lock."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

from django.db import connection
from django.db.models import F, Model

from apps.actions.judgements import moment_of_finishing
from apps.actions.models import Action, AfterRating, EarlierAfterRating
from apps.actions.models.groups import as_one, rows_of
from apps.actions.services.actions import change_action, with_own_consequences
from apps.core import bulk
from apps.core.errors import Invalid
from apps.projects import chains
from apps.projects.batches import ChangedRows
from apps.projects.editing import Edit
from apps.projects.models import Element, Failure, FailureMode, Project

Update = tuple[Any, dict[str, Any]]


class Changes:
    def __init__(
        self, project: Project, updates: list[Update], restored: list[FailureMode]
    ) -> None:
        self.project = project
        self.batches: dict[type[Model], ChangedRows] = defaultdict(ChangedRows)
        self.one_by_one: list[Update] = []
        self.finishing: list[Action] = []
        self.renamed: list[tuple[FailureMode, Element, str]] = []
        # A row comes back under the lock, with the texts that its failure mode has then.
        rejoined, of_chains = {row.failure_id for row in restored} - {None}, []
        for row, values in as_one(updates):
            is_row = isinstance(row, FailureMode)
            if isinstance(row, Action):
                self._add_action(row, values)
            elif isinstance(row, Element) or (
                is_row and (row.deleted_at or row.failure_id in rejoined)
            ):
                self.one_by_one.append((row, values))
            elif is_row and row.failure_id:
                of_chains.append((row, values))
            else:
                self._add(row, values)
        self._add_chains(of_chains)
        for rows in self.batches.values():
            rows.close()

    def save(self, edit: Edit) -> None:
        for rows in self.batches.values():
            rows.save(edit)
        adapt = connection.ops.adapt_datetimefield_value
        moments = [(adapt(moment_of_finishing(edit, a.done_on)), a.pk) for a in self.finishing]
        bulk.update(Action, ["finished_at"], moments)
        for chain, focus, item in self.renamed:
            with _naming(chain):
                edit.update(focus, constraints=False, **chains.named_as(focus, item))
        for row, values in self.one_by_one:
            with _naming(row):
                if isinstance(row, Action):
                    change_action(edit, row, values)
                else:
                    edit.update(row, constraints=False, **values)

    def _add(self, row: Model, values: dict[str, Any]) -> None:
        with _naming(row):
            self.batches[type(row)].add(row, values)

    def _add_action(self, action: Action, values: dict[str, Any]) -> None:
        with _naming(action):
            changes = [(row, with_own_consequences(row, values)) for row in rows_of(action)]
            # Finishing it, or taking that back, sets those ratings aside.
            if any("rerating" in own and row.pk in self._rated_again for row, own in changes):
                self.one_by_one.append((action, values))
                return
            for row, own in changes:
                self.batches[Action].add(row, own)
                if row.is_finished and "done_on" in own:
                    self.finishing.append(row)

    @cached_property
    def _rated_again(self) -> set[int]:
        here = {"action__failure_mode__project": self.project}
        return {
            pk
            for kind in (AfterRating, EarlierAfterRating)
            for pk in kind.objects.filter(**here).order_by().values_list("action", flat=True)
        }

    def _add_chains(self, updates: list[Update]) -> None:
        """As `chains.spread` would leave them: of two texts for one thing, the later stands."""
        if not any(values.keys() & chains.SHARED_TEXTS for _chain, values in updates):
            for chain, values in updates:
                self._add(chain, values)
            return
        in_structure = self.project.failure_modes.exclude(failure=None)
        focus_of = dict(in_structure.values_list("pk", F("failure__function__element")))
        elements = Element.with_deleted.filter(project=self.project).in_bulk()
        of_failure: dict[int | None, dict[str, str]] = defaultdict(dict)
        of_focus: dict[int, dict[str, str]] = defaultdict(dict)
        renamed: dict[tuple[int, str], tuple[FailureMode, Element, str]] = {}
        for chain, values in updates:
            of_failure[chain.failure_id] |= {n: values[n] for n in Failure.FIELDS if n in values}
            if (item := values.get("item")) is not None:
                focus = elements[focus_of[chain.pk]]
                of_focus[focus.pk] = {"item": item}
                renamed[focus.pk, item] = renamed.pop((focus.pk, item), (chain, focus, item))
        self.renamed = list(renamed.values())
        edited = {chain.pk: (chain, values) for chain, values in updates}
        for stored in bulk.read(in_structure):
            chain, values = edited.get(stored.pk, (stored, {}))
            if values := values | of_failure[chain.failure_id] | of_focus[focus_of[chain.pk]]:
                self._add(chain, values)
        for failure in Failure.with_deleted.filter(project=self.project):
            if texts := of_failure.get(failure.pk):
                self._add(failure, texts)


@contextmanager
def _naming(row: Any) -> Iterator[None]:
    """A refusal says which failure mode it is about."""
    try:
        yield
    except Invalid as refusal:
        subject = getattr(row, "failure_mode", row)
        raise Invalid(refusal.message, place=getattr(subject, "ref", "")) from refusal
