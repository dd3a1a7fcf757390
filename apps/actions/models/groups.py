"""An action that covers several failure modes is one row for each, tied by `Action.group`.

The rows share their plan, progress, evidence and burden scores. Each has its own ratings after
the action, so scoring needs to know nothing of groups.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import TypeVar

from django.db.models import Exists, Model, OuterRef, Q, QuerySet

from apps.actions.models.actions import Action
from apps.actions.models.ratings import ActionRating

M = TypeVar("M", bound=Model)


def leads(path: str = "") -> Q:
    """True of the one row that stands for its action. `path` leads to it, such as "action__"."""
    earlier = Action.objects.filter(group=OuterRef(f"{path}group"), pk__lt=OuterRef(f"{path}pk"))
    return Q(**{f"{path}group": None}) | ~Exists(earlier)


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


def share_scores(action: Action, member_id: int) -> None:
    """The burden is asked once: what a member gave on this row goes to the others."""
    if others := rows_of(action)[1:]:
        given = list(action.ratings.filter(member=member_id))
        ActionRating.objects.filter(action__in=others, member=member_id).delete()
        ActionRating.objects.bulk_create(copy for row in others for copy in copies_for(row, given))
