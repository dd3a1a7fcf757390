"""A workplace's history, and what it would change in a record, in the reader's language."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.approvals.history.wording import Difference, Entry, plain, what_happened
from apps.core.models import Change


def describe_workplace_changes(changes: Iterable[Change]) -> list[Entry]:
    return [
        Entry(
            change,
            who=change.actor_name or _("The system"),
            what=what_happened(change),
            label=change.label,
            rater="",
            differences=differences_between(
                apps.get_model(change.subject), change.before, change.after
            ),
        )
        for change in changes
    ]


def differences_between(
    model: type[Model], before: Mapping[str, Any], after: Mapping[str, Any]
) -> list[Difference]:
    """Of a related row, such as an account, it says only that there is one."""
    differences = []
    for field in model._meta.concrete_fields:
        old, new = (side.get(field.name, side.get(field.attname)) for side in (before, after))
        if old or new:
            sides = (plain(each, field) for each in (old, new))
            differences.append(Difference(str(capfirst(field.verbose_name)), *sides))
    return differences
