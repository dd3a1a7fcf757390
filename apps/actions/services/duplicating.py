"""Copies of failure modes: their texts and their actions' texts, but nothing that was judged."""

from collections import defaultdict
from hashlib import sha256
from uuid import UUID, uuid4

from django.db import transaction
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core import limits
from apps.core.errors import Invalid
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.chains import LINKS
from apps.projects.checks import check_text, tidy
from apps.projects.editing import editing
from apps.projects.models import FailureMode
from apps.projects.services.element_copies import copy_focus_element
from apps.projects.services.worksheet import add_failure_modes


@transaction.atomic
def duplicate_failure_mode(
    user: Actor, project_id: int, failure_mode_id: int, *, key: str = ""
) -> FailureMode:
    """The copy goes below it. Sent again with the same `key`, this gives back the first copy."""
    source = _locked(user, project_id, failure_mode_id)
    return _duplicate(user, [source], source.item, _prefix(key, "row", source))[0]


@transaction.atomic
def duplicate_item(
    user: Actor, project_id: int, failure_mode_id: int, *, item: str, key: str = ""
) -> list[FailureMode]:
    """Every row with this failure mode's item, under the new name `item`.

    For a chain that is its focus element, which is copied with all that stands under it.
    """
    source = _locked(user, project_id, failure_mode_id)
    check_text(item, limits.TEXT_LENGTH, place="item")
    if not source.item:
        raise Invalid(_("This row names no item."))
    if tidy(item) in ("", source.item):
        raise Invalid(_("Give the copy a name of its own."), place="item")
    rows = source.project.failure_modes
    if source.failure:
        sources = list(rows.filter(failure__function__element=source.failure.function.element))
    else:
        sources = list(rows.filter(item=source.item, failure=None))
    return _duplicate(user, sources, item, _prefix(key, "item", source))


def _locked(user: Actor, project_id: int, failure_mode_id: int) -> FailureMode:
    project = access_to(user, project_id, Right.CONTRIBUTE, lock=True).project
    return find(project.failure_modes.all(), failure_mode_id)


def _prefix(key: str, scope: str, source: FailureMode) -> str:
    """What the `request_key` of each copy starts with."""
    check_text(key, limits.KEY_LENGTH, place="key")
    return key and sha256(f"{scope} {source.pk} {key}".encode()).hexdigest()[:24] + "."


def _duplicate(
    user: Actor, sources: list[FailureMode], item: str, prefix: str
) -> list[FailureMode]:
    project = sources[0].project
    landed = FailureMode.with_deleted.filter(project=project, request_key__startswith=prefix)
    if prefix and landed:
        return list(landed)
    order = list(project.failure_modes.values_list("pk", flat=True))
    below = order[order.index(sources[-1].pk) + 1 :]
    texts = [name for name in FailureMode.TEXT_FIELDS if name != "ref"]
    links = [{name: getattr(row, name) for name in LINKS} for row in sources]
    if (failure := sources[0].failure) and item != sources[0].item:
        twins = copy_focus_element(user, project.pk, failure.function.element, tidy(item))
        links = [{name: twins.get(node, node) for name, node in own.items()} for own in links]
    copies = add_failure_modes(
        user,
        project.pk,
        [{name: getattr(row, name) for name in texts} | {"item": item} for row in sources],
        links=links,
        before_id=below[0] if below else None,
        request_keys=[f"{prefix}{index}" for index in range(len(sources))] if prefix else (),
    )
    copy_of = {source.pk: copy for source, copy in zip(sources, copies, strict=True)}
    planned = Action.objects.filter(failure_mode__in=sources).exclude(status=Action.Status.DROPPED)
    groups: dict[UUID, UUID] = defaultdict(uuid4)  # what was one action stays one among the copies
    with editing(user, project.pk, Right.CONTRIBUTE) as edit:
        edit.create_many(
            [
                Action(
                    failure_mode=copy_of[each.failure_mode_id],
                    text=each.text,
                    control=each.control,
                    kind=each.kind,
                    group=groups[each.group] if each.group and len(sources) > 1 else None,
                )
                for each in planned
            ]
        )
    return copies
