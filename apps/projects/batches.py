"""`Edit.create_many` and `Edit.update` in two steps, for tens of thousands of rows of one kind.

Making a batch checks the rows and words their history, and needs no lock. `save` only writes.
Use it with `preparing`, which makes sure that the project has not changed in between.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import repeat
from operator import add, attrgetter, itemgetter
from typing import Any

from django.core.serializers.json import DjangoJSONEncoder
from django.db import connection
from django.db.models import Model

from apps.core import bulk, history
from apps.core.dates import require_plausible
from apps.core.models import Change
from apps.core.searching import SearchKeyField
from apps.core.validation import validate
from apps.core.vocabulary import words_of
from apps.projects.editing import Edit

_as_json = partial(json.dumps, cls=DjangoJSONEncoder)


class NewRows:
    """A row may point to one that is saved before it. Constraints are left to the database.

    `late` names fields outside the history, such as moments, that are set under the lock.
    """

    def __init__(self, instances: Sequence[Model], late: Iterable[str] = ()) -> None:
        self.instances = instances
        if not instances:
            return
        fields = [each for each in instances[0]._meta.concrete_fields if not each.primary_key]
        self.relations = [each for each in fields if each.is_relation]
        self.late = [each for each in fields if each.name in late]
        self.plain = [each for each in fields if each not in self.relations + self.late]
        self.labels = _labels(instances)
        checked: dict[str, tuple[bulk.Row, str]] = {}  # many ratings are alike
        contents = []
        for instance in instances:
            key = repr([getattr(instance, each.attname) for each in self.plain])
            if key not in checked:
                checked[key] = self._checked(instance)
            contents.append(checked[key])
        rows, self.json_ends = zip(*contents, strict=True)
        names = [each.name for each in self.plain]
        self.columns: dict[str, Sequence[Any]] = dict(
            zip(names, zip(*rows, strict=True), strict=True)
        )
        self.attributes = list(map(vars, instances))
        self.unsaved_parents = [
            (vars(instance), field.attname, parent)
            for field in self.relations
            for instance in instances
            if (parent := instance._state.fields_cache.get(field.name)) and parent.pk is None
        ]

    def _checked(self, instance: Model) -> tuple[bulk.Row, str]:
        """Its plain values, and the same as the end of a JSON object."""
        validate(instance, constraints=False)
        require_plausible(vars(instance))
        names = {each.name for each in self.plain}
        filled = {name: value for name, value in history.filled(instance).items() if name in names}
        return _stored(instance, self.plain), _as_json(filled).removeprefix("{")

    def save(self, edit: Edit) -> None:
        if not self.instances:
            return
        for values, name, parent in self.unsaved_parents:
            values[name] = parent.pk
        columns = self.columns | {each.name: self._column(each) for each in self.relations}
        for field in self.late:
            adapt = cache(partial(field.get_db_prep_save, connection=connection))
            columns[field.name] = list(map(adapt, self._column(field)))
        count, first = len(self.instances), self.instances[0]
        shared = {name: each[0] for name, each in columns.items() if each.count(each[0]) == count}
        own = {name: each for name, each in columns.items() if name not in shared}
        rows = list(zip(*own.values(), strict=True)) if own else [()] * count
        ids = bulk.insert_for_ids(type(first), list(own), rows, **shared)
        for instance, attributes, pk in zip(self.instances, self.attributes, ids, strict=True):
            attributes["id"], instance._state.adding = pk, False
        links = [
            [f'"{field.name}": {pk}, ' if pk else "" for pk in columns[field.name]]
            for field in self.relations
            if field.name in history.snapshot(first)
        ]
        after = map("".join, zip(repeat("{"), *links, self.json_ends, strict=False))
        _log(edit, Change.Verb.CREATE, self.instances, self.labels, after=after)

    def _column(self, field: Any) -> list[Any]:
        return list(map(itemgetter(field.attname), self.attributes))


class ChangedRows:
    """A change reaches no other row by itself. An unchanged one is left out."""

    def __init__(self) -> None:
        self.instances: list[Model] = []
        self.labels: list[str] = []
        self.before: list[str] = []
        self.after: list[str] = []
        self.rows: list[bulk.Row] = []
        self.names: set[str] = set()

    def add(self, instance: Model, values: Mapping[str, Any]) -> None:
        before, after = history.apply(instance, values, constraints=False)
        if after:
            self.names |= {*values, *after}
            self.instances.append(instance)
            self.before.append(_as_json(before))
            self.after.append(_as_json(after))

    def close(self) -> None:
        """After the last `add`."""
        if self.instances:
            meta = self.instances[0]._meta
            keys = (each for each in meta.fields if isinstance(each, SearchKeyField))
            self.names |= {key.name for key in keys if key.of in self.names}
            fields = [meta.get_field(name) for name in sorted(self.names)]
            self.rows = [(*_stored(each, fields), each.pk) for each in self.instances]
            self.labels = _labels(self.instances)

    def save(self, edit: Edit) -> None:
        if self.instances:
            bulk.update(type(self.instances[0]), sorted(self.names), self.rows)
            _log(
                edit,
                Change.Verb.UPDATE,
                self.instances,
                self.labels,
                before=self.before,
                after=self.after,
            )


def _stored(instance: Model, fields: Iterable[Any]) -> bulk.Row:
    return tuple(f.get_db_prep_save(f.pre_save(instance, False), connection) for f in fields)


def _labels(instances: Iterable[Model]) -> list[str]:
    with words_of(language="en"):  # as in `history.entry`
        return list(map(str, instances))


def _log(
    edit: Edit,
    verb: Change.Verb,
    instances: Sequence[Any],
    labels: Iterable[str],
    **sides: Iterable[str],
) -> None:
    """One entry for each row, as `Edit.log` would make it. `sides` are in JSON."""
    first = history.entry(edit.actor, verb, instances[0], project_id=edit.project.pk)
    scope = getattr(instances[0], "history_scope", {})
    own = ("subject_id", "label", *sides, *scope)
    fields = [f for f in Change._meta.concrete_fields if not (f.primary_key or f.name in own)]
    shared = dict(zip((each.name for each in fields), _stored(first, fields), strict=True))
    starts = zip(map(attrgetter("id"), instances), labels, *sides.values(), strict=True)
    scopes = (tuple(each.history_scope.values()) if scope else () for each in instances)
    edit.make_way_for(first.subject)
    bulk.insert(Change, own, map(add, starts, scopes), **shared)
