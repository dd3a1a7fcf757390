"""Adding and rewording elements, functions, shared failure modes and control plan lines."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Conflict, Invalid
from apps.projects.access import Actor
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.editing import editing
from apps.projects.models import ControlLine, Element, Project
from apps.projects.models.structure import Node
from apps.projects.services.element_copies import require_room_for
from apps.structure.kinds import look_up, model_of, parent_for
from apps.structure.ordering import make_room
from apps.structure.services.causes import add_chain


@transaction.atomic
def add(
    user: Actor,
    project_id: int,
    kind: str,
    parent_id: int | None,
    /,
    *,
    before_id: int | None = None,
    with_chain: bool = True,
    **texts: Any,
) -> Any:
    """An element's level follows from its parent. A failure mode comes with its first chain."""
    model = model_of(kind)
    with editing(user, project_id, rescore=False) as edit:
        project = edit.project
        if model is ControlLine and project.kind != Project.Kind.PROCESS:
            raise Invalid(_("Only a process FMEA has a control plan."))
        parent = parent_for(project, kind, parent_id)
        require_room_for(project, model, 1)
        node = model(project=project, **{model.PARENT: parent}, **_checked(model, texts))
        if isinstance(node, Element):
            node.level = Element.LEVEL_UNDER[parent and parent.level]
        _require_fitting(project, node, vars(node))
        node.position = make_room(project, kind, parent, before_id)
        edit.create(node, constraints=False)
    if kind == "failure" and with_chain:
        add_chain(user, project_id, node.pk)
    return node


def update(
    user: Actor,
    project_id: int,
    kind: str,
    pk: int,
    /,
    *,
    expected: Mapping[str, Any] | None = None,
    **texts: Any,
) -> Any:
    """`expected` holds the texts as the editor last saw them."""
    model = model_of(kind)
    with editing(user, project_id, rescore=kind in ("element", "failure")) as edit:
        node, values = look_up(edit.project, kind, pk), _checked(model, texts)
        for name, seen in _checked(model, expected or {}).items():
            if name in values and (theirs := getattr(node, name)) not in (seen, values[name]):
                message = _(
                    "Someone else changed this to “%(theirs)s” while you wrote “%(yours)s”."
                )
                both = {"theirs": theirs, "yours": values[name]}
                raise Conflict(message % both, place=name, code="stale")
        _require_fitting(edit.project, node, values)
        return edit.update(node, constraints=False, **values)


def _checked(model: type[Node], texts: Mapping[str, Any]) -> dict[str, str]:
    only_known(texts, model.FIELDS)
    for name, value in texts.items():
        check_text(value, limits.TEXT_LENGTH, place=name)
    return {name: tidy(value) for name, value in texts.items()}


def _require_fitting(project: Project, node: Node, values: Mapping[str, Any]) -> None:
    if isinstance(node, Element) and values.get("kind") and node.level != Element.Level.WORK:
        raise Invalid(_("Only a work element has a kind."), place="kind")
    symbol = values.get("symbol")
    if symbol and not project.special_symbols.filter(symbol=symbol).exists():
        raise Invalid(_("This is not one of the project's special symbols."), place="symbol")
