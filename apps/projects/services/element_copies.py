"""The copy of a focus element, for the copies of its chains to stand under."""

from collections.abc import Iterable
from typing import Any

from django.db.models import F
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import TooLarge
from apps.projects.access import Actor
from apps.projects.chains import named_as
from apps.projects.editing import editing
from apps.projects.models import ControlLine, Element, Failure, Function, Project
from apps.projects.models.structure import Node, new_key


def copy_focus_element(user: Actor, project_id: int, focus: Element, label: str) -> dict[Any, Any]:
    """It goes below the original. Gives the copy of the element and of each node under it."""
    twins: dict[Any, Any] = {}
    with editing(user, project_id) as edit:

        def copy(originals: Iterable[Node], **changes: Any) -> None:
            made = {}
            for node in originals:
                fields = {each.attname: getattr(node, each.attname) for each in node._meta.fields}
                made[node] = type(node)(**fields | {"id": None, "key": new_key()} | changes)
                setattr(made[node], node.PARENT, twins.get(node.above, node.above))
            if made:
                require_room_for(edit.project, type(node), len(made))
            edit.create_many(list(made.values()))
            twins.update(made)

        later = Element.with_deleted.filter(parent=focus.parent_id, position__gt=focus.position)
        later.update(position=F("position") + 1)
        copy([focus], position=focus.position + 1, **named_as(focus, label))
        copy(focus.children.all())
        functions = Function.objects.filter(element__in=[focus, *focus.children.all()])
        copy(functions.select_related("element"))
        for model in (Failure, ControlLine):
            copy(model.objects.filter(function__in=functions).select_related("function"))
    return twins


def require_room_for(project: Project, model: type[Node], adding: int) -> None:
    if model.objects.filter(project=project).count() + adding > limits.STRUCTURE_PARTS:
        message = _("A structure holds at most %(limit)d of these.")
        raise TooLarge(message % {"limit": limits.STRUCTURE_PARTS})
