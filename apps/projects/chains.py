"""What is typed once for several chains: the failure mode, its effects and its focus element.

Each chain holds a copy, so that whoever reads a worksheet row needs to know nothing of the
structure. `Edit.update` calls `spread`, which keeps the copies equal whatever the path of a change.
"""

from collections.abc import Collection, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.core.models import Change
from apps.core.searching import search_key
from apps.projects.models import Element, Failure, FailureMode
from apps.projects.models.structure import Node
from apps.projects.signals import chains_joined

if TYPE_CHECKING:
    from apps.projects.editing import Edit

SHARED_TEXTS = ("item", *Failure.FIELDS)
LINKS = ("failure", "work_element", "work_function")


def shared_texts(failure: Failure) -> dict[str, str]:
    return {"item": failure.function.element.label, "name": failure.name, "effect": failure.effect}


def spread(edit: "Edit", instance: Model, changed: Collection[str]) -> None:
    """Carry a saved change to everything that holds the same text."""
    if isinstance(instance, FailureMode):
        # A row that joins a failure mode, or comes back to it, takes its texts instead.
        if instance.failure_id and not {"failure", "deleted_at"} & {*changed}:
            _spread_from_chain(edit, instance, changed)
    elif isinstance(instance, Failure) and {*Failure.FIELDS, "function"} & {*changed}:
        write_to(edit, instance.chains.all(), shared_texts(instance))
    elif isinstance(instance, Element) and {"number", "name"} & {*changed}:
        chains = FailureMode.objects.filter(failure__function__element=instance)
        write_to(edit, chains, {"item": instance.label})


def write_to(edit: "Edit", chains: QuerySet[FailureMode], texts: dict[str, str]) -> None:
    """In two queries, and with an entry in each chain's own history."""
    behind = chains.exclude(**texts)
    for chain in behind:
        before = {name: old for name in texts if (old := getattr(chain, name)) != texts[name]}
        vars(chain).update(texts)
        edit.log(Change.Verb.UPDATE, chain, before=before, after={n: texts[n] for n in before})
    key = {"search_name": search_key(texts["name"])} if "name" in texts else {}
    behind.update(**texts, **key)


def announce_joining(edit: "Edit", rows: Sequence[FailureMode], *, is_back: bool = False) -> None:
    """Call this once rows have come under a failure mode: new, moved or, `is_back`, restored."""
    if chains := [row for row in rows if row.failure_id]:
        chains_joined.send(FailureMode, edit=edit, chains=chains, is_back=is_back)


def revive(edit: "Edit", nodes: Iterable[Node | None]) -> None:
    """Bring back what something restored stands under, but nothing else that went with it."""
    for start in nodes:
        node = start and type(start).with_deleted.get(pk=start.pk)
        while node and node.deleted_at:
            edit.update(node, deleted_at=None, constraints=False)
            node = node.above


def _spread_from_chain(edit: "Edit", chain: FailureMode, changed: Collection[str]) -> None:
    if not {*SHARED_TEXTS} & {*changed}:
        return
    failure = Failure.with_deleted.select_related("function__element").get(chains=chain)
    if "item" in changed:
        focus = failure.function.element
        edit.update(focus, constraints=False, **named_as(focus, chain.item))
    texts: dict[str, Any] = {n: getattr(chain, n) for n in Failure.FIELDS if n in changed}
    edit.update(failure, constraints=False, **texts)


def named_as(focus: Element, item: str) -> dict[str, Any]:
    """The number and name with which the element's label reads as `item`."""
    if item == focus.label:
        return {}
    if not item:
        message = _("This row stands under an element of the structure, which needs a name.")
        raise Invalid(message, place="item")
    others = Element.objects.filter(project=focus.project_id, level=Element.Level.FOCUS)
    if any(each.label == item for each in others):
        message = _("Another element has this name. To put the row there, move it in the outline.")
        raise Invalid(message, place="item")
    if focus.number and item.startswith(f"{focus.number} "):
        return {"name": item.removeprefix(f"{focus.number} ")}
    first, _space, rest = item.partition(" ")
    is_number = len(first) <= limits.KEY_LENGTH and any(map(str.isdigit, first))
    if focus.number and is_number and rest:
        return {"number": first, "name": rest}
    return {"number": "", "name": item}
