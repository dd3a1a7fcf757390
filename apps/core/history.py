"""Writing history. Services call this themselves; no signal does it behind their backs."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Model

from apps.core.dates import require_plausible
from apps.core.logs import request_id
from apps.core.models import Change
from apps.core.validation import validate
from apps.core.vocabulary import words_of


def snapshot(instance: Model) -> dict[str, Any]:
    """The fields that people set. Bookkeeping and secrets are `editable=False`."""
    return {
        field.name: field.value_from_object(instance)
        for field in instance._meta.concrete_fields
        if field.editable and not field.primary_key and field.name not in ("project", "password")
    }


def filled(instance: Model) -> dict[str, Any]:
    values = snapshot(instance).items()
    return {name: value for name, value in values if value not in (None, "", {}, [])}


def apply(
    instance: Model, values: Mapping[str, Any], *, constraints: bool
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Set and check the values, without saving. Returns what differs: before, and after."""
    before = snapshot(instance)
    for name, value in values.items():
        setattr(instance, name, value)
    validate(instance, constraints=constraints)
    after = {name: value for name, value in snapshot(instance).items() if value != before[name]}
    require_plausible(after)
    return {name: before[name] for name in after}, after


def entry(
    actor: Any,
    verb: Change.Verb,
    instance: Model,
    *,
    before: dict[str, Any] | None = None,
    after: dict[str, Any] | None = None,
    **scope: int | None,
) -> Change:
    """An unsaved entry. A model's `history_scope` says whose history pages show it."""
    with words_of(language="en"):  # each reader gets it in their own language
        label = str(instance)
    return Change(
        actor=actor,
        actor_name=str(actor or ""),
        verb=verb,
        subject=instance._meta.label_lower,
        subject_id=instance.pk,
        label=label,
        before=before or {},
        after=after or {},
        request_id=request_id.get(),
        **(getattr(instance, "history_scope", {}) | scope),
    )


def log_difference(
    actor: Any, instance: Model, before: dict[str, Any], after: dict[str, Any]
) -> None:
    """Save an entry of what differs, outside any project. With no `before` the row is new."""
    if names := [name for name in before | after if before.get(name) != after.get(name)]:
        verb = Change.Verb.UPDATE if before else Change.Verb.CREATE
        old, new = ({n: side[n] for n in names if n in side} for side in (before, after))
        entry(actor, verb, instance, before=old, after=new).save()
