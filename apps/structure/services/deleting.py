"""Deleting a branch of the structure, and bringing back just what went with it."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet

from apps.core.models import Change
from apps.projects import chains
from apps.projects.access import Actor, Right, access_to
from apps.projects.editing import Edit, editing
from apps.projects.models import FailureMode
from apps.projects.services import worksheet
from apps.projects.services.element_copies import require_room_for
from apps.structure.consequences import Consequences, branch, counted, of_delete
from apps.structure.kinds import CHAIN, NODES, look_up

_IDS_AT_ONCE = 500


@transaction.atomic
def delete(user: Actor, project_id: int, kind: str, pk: int) -> Consequences:
    """Ratings and actions are kept with their chains, for `restore`."""
    if kind == CHAIN:
        access_to(user, project_id, Right.CONTRIBUTE, lock=True)
        gone = of_delete(user, project_id, kind, pk)
        worksheet.delete_failure_mode(user, project_id, pk)
        return gone
    with editing(user, project_id) as edit:
        root = look_up(edit.project, kind, pk)
        parts, moment = branch(root), edit.next_moment()
        gone = counted(root, parts)
        for chain in parts[FailureMode].filter(deleted_at=None):
            edit.log(Change.Verb.DELETE, chain, before={"ref": chain.ref, "name": chain.name})
        edit.log(Change.Verb.DELETE, root, before={n: getattr(root, n) for n in root.FIELDS})
        for rows in parts.values():
            rows.filter(deleted_at=None).update(deleted_at=moment)
        return gone


def restore(user: Actor, project_id: int, kind: str, pk: int) -> Any:
    """What it stands under comes back too. What had been deleted before it stays deleted."""
    if kind == CHAIN:
        return worksheet.restore_failure_mode(user, project_id, pk)
    with editing(user, project_id) as edit:
        root = look_up(edit.project, kind, pk, with_deleted=True)
        if moment := root.deleted_at:
            parts = {model: rows.filter(deleted_at=moment) for model, rows in branch(root).items()}
            for model in NODES.values():
                require_room_for(edit.project, model, parts[model].count())
            chains.revive(edit, [root])
            for model in NODES.values():
                parts[model].update(deleted_at=None)
            _restore_chains(edit, parts[FailureMode], moment)
            root.deleted_at = None
        return root


def _restore_chains(edit: Edit, deleted: QuerySet[FailureMode], moment: datetime) -> None:
    rows = deleted.select_related("failure__function__element", "work_element")
    taken = set(edit.project.failure_modes.values_list("ref", flat=True))
    unchanged, outdated = [], []
    for chain in rows:
        anchors = [each for each in (chain.failure, chain.work_element) if each]
        if waits_for := [each.deleted_at for each in anchors if each.deleted_at]:
            # Its other half is still deleted, and will bring it back.
            FailureMode.with_deleted.filter(pk=chain.pk).update(deleted_at=waits_for[0])
        elif chain.ref in taken or chain.shortlisted or not _reads_as_its_failure(chain):
            outdated.append(chain)
        else:
            unchanged.append(chain)
    worksheet.require_room(edit.project, len(unchanged) + len(outdated))
    for chain in unchanged:
        chain.deleted_at = None
        edit.log(
            Change.Verb.UPDATE, chain, before={"deleted_at": moment}, after={"deleted_at": None}
        )
    for some in _in_batches([chain.pk for chain in unchanged]):
        FailureMode.with_deleted.filter(some).update(deleted_at=None)
    chains.announce_joining(edit, unchanged, is_back=True)
    for chain in outdated:
        worksheet.bring_back(edit, chain)


def _reads_as_its_failure(chain: FailureMode) -> bool:
    shared = chains.shared_texts(chain.failure) if chain.failure else {}
    return all(getattr(chain, name) == text for name, text in shared.items())


def _in_batches(ids: list[int]) -> Iterable[Q]:
    return (Q(pk__in=ids[at : at + _IDS_AT_ONCE]) for at in range(0, len(ids), _IDS_AT_ONCE))
