"""Moves as the outline asks for them: one step among siblings, and a row as a new failure mode."""

from django.db import transaction

from apps.projects.access import Actor, Right, access_to
from apps.projects.models import Project
from apps.structure.kinds import CHAIN, look_up
from apps.structure.ordering import siblings
from apps.structure.services.deleting import delete
from apps.structure.services.moving import Move, move, parent_id_of
from apps.structure.services.nodes import add


def following(project: Project, kind: str, parent_id: int | None, pk: int | None) -> int | None:
    """The sibling below `pk`. None if that is the last, or stands there no longer."""
    ids = _sibling_ids(project, kind, parent_id)
    return next(iter(ids[ids.index(pk) + 1 :]), None) if pk in ids else None


@transaction.atomic
def shift(user: Actor, project_id: int, kind: str, pk: int, *, up: bool) -> Move | None:
    """None if it is already at that end."""
    project = access_to(user, project_id, Right.FACILITATE, lock=True).project
    parent_id = parent_id_of(kind, look_up(project, kind, pk))
    ids = _sibling_ids(project, kind, parent_id)
    if pk == ids[0 if up else -1]:
        return None
    before_id = [*ids, None][ids.index(pk) + (-1 if up else 2)]
    return move(user, project_id, kind, pk, parent_id, before_id=before_id)


@transaction.atomic
def place_as_new(user: Actor, project_id: int, chain_id: int, function_id: int) -> Move:
    """The row keeps its failure mode and effects, which become the function's."""
    project = access_to(user, project_id, Right.FACILITATE, lock=True).project
    row = look_up(project, CHAIN, chain_id)
    texts = {"name": row.name, "effect": row.effect}
    failure = add(user, project_id, "failure", function_id, with_chain=False, **texts)
    return move(user, project_id, CHAIN, chain_id, failure.pk)


@transaction.atomic
def drop_if_unused(user: Actor, project_id: int, failure_id: int) -> None:
    """The rest of undoing `place_as_new`."""
    project = access_to(user, project_id, Right.FACILITATE, lock=True).project
    failure = project.failures.filter(pk=failure_id).first()
    if failure and not failure.chains.exists():
        delete(user, project_id, "failure", failure_id)


def _sibling_ids(project: Project, kind: str, parent_id: int | None) -> list[int]:
    live = siblings(project, kind, parent_id).filter(deleted_at=None)
    return list(live.order_by("position", "id").values_list("pk", flat=True))
