"""An action that covers several failure modes is one row for each, tied by `Action.group`.

The rows share their plan, progress, evidence and burden scores. Each has its own ratings after
the action, so scoring needs to know nothing of groups.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, TypeVar
from uuid import UUID

from django.db.models import Exists, Model, OuterRef, Q, QuerySet
from django.utils.translation import gettext as _

from apps.actions.models.actions import Action
from apps.actions.models.ratings import ActionRating
from apps.core.errors import Invalid

M = TypeVar("M", bound=Model)


def leads(path: str = "") -> Q:
    """True of the one row that stands for its action. `path` leads to it, such as "action__"."""
    earlier = Action.objects.filter(group=OuterRef(f"{path}group"), pk__lt=OuterRef(f"{path}pk"))
    return Q(**{f"{path}group": None}) | Q(~Exists(earlier))


def once(actions: QuerySet[Action]) -> QuerySet[Action]:
    """For lists and counts. `actions` must not be narrowed by what each row has for itself."""
    return actions.filter(leads())


def rows_of(action: Action) -> list[Action]:
    """Itself first. A deleted failure mode's row is kept in step too, since it may be restored."""
    if action.group is None:
        return [action]
    return [action, *Action.with_deleted.filter(group=action.group).exclude(pk=action.pk)]


def name_covered(actions: Iterable[Action | None]) -> None:
    """Fill in `covered` for a page of actions, in one query at most."""
    tied = [action for action in actions if action and action.group]
    found = defaultdict(list)
    for row in Action.objects.in_groups({action.group for action in tied}):
        found[row.group].append(row.failure_mode)
    for action in tied:
        action.covered = found[action.group]


def copies_for(action: Action, rows: Iterable[M]) -> list[M]:
    """Unsaved copies, for this action, of rows that belong to another."""
    return [
        type(row)(
            **{f.attname: getattr(row, f.attname) for f in row._meta.fields if not f.primary_key}
            | {"action_id": action.pk}
        )
        for row in rows
    ]


def share_scores(saved: Iterable[ActionRating]) -> None:
    """The burden is asked once: what a member gave on one row goes to the others."""
    shared: dict[tuple[UUID, int], ActionRating] = {}
    for rating in saved:
        group = rating.action.group
        if group and shared.setdefault((group, rating.member_id), rating).scores != rating.scores:
            raise contradiction(rating.action)
    for rating in shared.values():
        others = rows_of(rating.action)[1:]
        own = ActionRating.objects.filter(member=rating.member_id)
        given = list(own.filter(action=rating.action))
        own.filter(action__in=others).delete()
        ActionRating.objects.bulk_create(copy for row in others for copy in copies_for(row, given))


def as_one(updates: Iterable[tuple[Any, dict[str, Any]]]) -> list[tuple[Any, dict[str, Any]]]:
    """Changes to several rows of one action become one change. Other rows pass through."""
    found, of_group = [], dict[UUID, dict[str, Any]]()
    for row, values in updates:
        group = row.group if isinstance(row, Action) else None
        if group in of_group:
            if any(of_group[group].setdefault(name, new) != new for name, new in values.items()):
                raise contradiction(row)
        elif group:
            found.append((row, of_group.setdefault(group, dict(values))))
        else:
            found.append((row, values))
    return found


def contradiction(action: Action) -> Invalid:
    message = _("“%(action)s” is one action, but its rows are given different values.")
    return Invalid(message % {"action": action.text[:80]}, place=action.failure_mode.ref)
