from typing import Any

from django.db.models import F, QuerySet

from apps.core.snapshots import consistent_read
from apps.projects.access import Actor, access_to
from apps.projects.models import SpecialSymbol
from apps.projects.models.structure import Node
from apps.structure.kinds import NODES, look_up, model_of
from apps.structure.tree import Tree, of_project

DELETED_SHOWN = 50


def tree(user: Actor, project_id: int) -> Tree:
    with consistent_read():
        return of_project(access_to(user, project_id).project)


def nodes(user: Actor, project_id: int, kind: str) -> QuerySet[Any]:
    return model_of(kind).objects.filter(project=access_to(user, project_id).project)


def node(user: Actor, project_id: int, kind: str, pk: int) -> Any:
    return look_up(access_to(user, project_id).project, kind, pk)


def symbols(user: Actor, project_id: int) -> QuerySet[SpecialSymbol]:
    return access_to(user, project_id).project.special_symbols.all()


def deleted(user: Actor, project_id: int) -> list[tuple[str, Node]]:
    """The latest deletes that can be undone, with their kinds, but not what went with them."""
    project = access_to(user, project_id).project
    found: list[tuple[str, Any]] = []
    for kind, model in NODES.items():
        rows = model.with_deleted.filter(project=project).exclude(deleted_at=None)
        with_parent = rows.filter(deleted_at=F(f"{model.PARENT}__deleted_at"))
        roots = rows.exclude(pk__in=with_parent).order_by("-deleted_at")
        found += [(kind, each) for each in roots[:DELETED_SHOWN]]
    return sorted(found, key=lambda pair: pair[1].deleted_at, reverse=True)[:DELETED_SHOWN]
