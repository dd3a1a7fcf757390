"""A failure mode's causes, each of which is a worksheet row, and where they arise."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.projects.access import Actor, Right, access_to
from apps.projects.chains import SHARED_TEXTS
from apps.projects.checks import only_known
from apps.projects.editing import editing
from apps.projects.models import Element, FailureMode, Project
from apps.projects.services.worksheet import add_failure_modes, require_editable
from apps.structure.kinds import CHAIN, chosen, look_up
from apps.structure.ordering import align_rows

OWN_TEXTS = tuple(name for name in FailureMode.TEXT_FIELDS if name not in SHARED_TEXTS)


@transaction.atomic
def add_chain(
    user: Actor,
    project_id: int,
    failure_id: int,
    *,
    work_element_id: int | None = None,
    work_function_id: int | None = None,
    key: str = "",
    **texts: Any,
) -> FailureMode:
    """Sent again with the same `key`, this gives back the first one."""
    project = access_to(user, project_id, Right.CONTRIBUTE, lock=True).project
    only_known(texts, OWN_TEXTS)
    links = {"failure": look_up(project, "failure", failure_id)}
    links |= _origin(project, work_element_id, work_function_id)
    keys = [key] if key else []
    [chain] = add_failure_modes(user, project_id, [texts], request_keys=keys, links=[links])
    align_rows(project)
    chain.refresh_from_db(fields=["position"])
    return chain


def set_origin(
    user: Actor,
    project_id: int,
    chain_id: int,
    work_element_id: int | None,
    work_function_id: int | None = None,
) -> FailureMode:
    with editing(user, project_id, Right.CONTRIBUTE, rescore=False) as edit:
        chain = require_editable(edit.access, look_up(edit.project, CHAIN, chain_id))
        origin = _origin(edit.project, work_element_id, work_function_id)
        if origin["work_element"] and not chain.failure_id:
            raise Invalid(_("Put this row under a failure mode first."), place="work_element")
        return edit.update(chain, constraints=False, **origin)


def _origin(project: Project, element_id: int | None, function_id: int | None) -> dict[str, Any]:
    """A function alone is enough, since it belongs to one element."""
    element = function = None
    if function_id is not None:
        function = chosen(project, "function", function_id, place="work_function")
        element = function.element
    if element_id is not None:
        element = chosen(project, "element", element_id, place="work_element")
    if element and element.level != Element.Level.WORK:
        raise Invalid(_("A cause arises at a work element."), place="work_element")
    if function and function.element != element:
        raise Invalid(_("This function belongs to another element."), place="work_function")
    return {"work_element": element, "work_function": function}
