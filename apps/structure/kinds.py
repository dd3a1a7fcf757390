"""The kinds of thing in an outline, as pages and the API name them, and what fits where."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, NotFound
from apps.core.lookups import is_id
from apps.projects.access import find
from apps.projects.models import ControlLine, Element, Failure, FailureMode, Function, Project
from apps.projects.models.structure import Node

CHAIN = "chain"
NODES: dict[str, type[Node]] = {
    "element": Element,
    "function": Function,
    "failure": Failure,
    "control_line": ControlLine,
}


def model_of(kind: str) -> type[Node]:
    if kind not in NODES:
        raise NotFound
    return NODES[kind]


def look_up(project: Project, kind: str, pk: int, *, with_deleted: bool = False) -> Any:
    model: Any = FailureMode if kind == CHAIN else model_of(kind)
    return find((model.with_deleted if with_deleted else model.objects).filter(project=project), pk)


def chosen(project: Project, kind: str, pk: Any, *, place: str) -> Any:
    """What a request names as a parent or a neighbour."""
    try:
        if is_id(pk):
            return look_up(project, kind, pk)
    except NotFound:
        pass
    raise Invalid(_("This is not in this project's structure, or has been deleted."), place=place)


def parent_for(project: Project, kind: str, parent_id: int | None) -> Any:
    """Refuses a parent under which nothing of this kind can stand."""
    if parent_id is None and kind in ("element", CHAIN):
        return None
    above = {"element": "element", CHAIN: "failure"}.get(kind) or model_of(kind).PARENT
    parent = chosen(project, above, parent_id, place="parent")
    if kind == "element" and parent.level not in Element.LEVEL_UNDER:
        raise Invalid(_("A work element has no elements under it."), place="parent")
    if kind == "failure" and parent.element.level != Element.Level.FOCUS:
        message = _("A failure mode belongs to a function of a part or process step.")
        raise Invalid(message, place="parent")
    return parent
