"""Taking a grouping back, with the severities that it changed."""

from typing import Any

from django.db.models import Model
from django.utils.dateparse import parse_datetime
from django.utils.translation import gettext as _

from apps.core import bulk
from apps.core.clashes import basis_of
from apps.core.errors import Conflict
from apps.projects import chains
from apps.projects.access import Actor, Right, access_to, find
from apps.projects.editing import Edit, editing
from apps.projects.models import AgreedRating, FailureMode, Project, Rating
from apps.projects.reminding import request_reminders
from apps.structure.kinds import NODES
from apps.worksheets.grouping.plan import require_revealed
from apps.worksheets.models import Grouping

Json = dict[str, Any]

_JUDGEMENTS: dict[str, tuple[type[Model], tuple[str, ...]]] = {
    "ratings": (Rating, ("severity", "saved_at")),
    "agreed": (AgreedRating, ("severity", "ended_at")),
}


def judgements(project: Project) -> dict[str, Json]:
    """What settling a severity can change, by kind and id."""
    found = {}
    for kind, (model, names) in _JUDGEMENTS.items():
        rows = model._default_manager.filter(failure_mode__project=project).order_by("pk")
        found[kind] = {
            str(pk): [level, moment and moment.isoformat()]
            for pk, level, moment in rows.values_list("pk", *names)
        }
    return found


def changed_judgements(before: dict[str, Json], after: dict[str, Json]) -> dict[str, Json]:
    """As they were. None for one that is new."""
    changed = {
        kind: {pk: before[kind].get(pk) for pk, now in own.items() if before[kind].get(pk) != now}
        for kind, own in after.items()
    }
    return {kind: own for kind, own in changed.items() if own}


def state_of(project: Project, undo: Json) -> str:
    """An undo is safe as long as this stays the same."""
    nodes = [
        list(model.with_deleted.filter(project=project).values_list()) for model in NODES.values()
    ]
    placed = FailureMode.with_deleted.filter(project=project).exclude(failure=None).order_by("pk")
    links = list(placed.values_list("pk", "deleted_at", *chains.LINKS))
    return basis_of(nodes, links, undo["judgements"] and judgements(project))


def undoable_grouping(user: Actor, project_id: int) -> Grouping | None:
    project = access_to(user, project_id, Right.FACILITATE).project
    last = Grouping.objects.filter(project=project).first()
    if last is None or project.is_blind or project.is_closed:
        return None
    return last if last.state == state_of(project, last.undo) else None


def undo_grouping(user: Actor, project_id: int, grouping_id: int) -> None:
    with editing(user, project_id) as edit:
        project = edit.project
        grouping = find(Grouping.objects.filter(project=project), grouping_id)
        require_revealed(project)
        undo = grouping.undo
        if grouping.state != state_of(project, undo):
            message = _(
                "The structure or the ratings have changed since the rows were grouped, so that "
                "cannot be undone any more. Move the rows in the outline instead."
            )
            raise Conflict(message, code="stale")
        for row in project.failure_modes.exclude(failure=None):
            if (texts := undo["rows"].get(str(row.pk))) is not None:
                edit.update(row, constraints=False, failure=None, **texts)
        bulk.update(FailureMode, ["position"], [tuple(each) for each in undo["positions"]])
        _restore_judgements(edit, undo["judgements"])
        for kind, pk in reversed(undo["made"]):
            edit.delete(NODES[kind].objects.get(pk=pk))
        grouping.delete()


def _restore_judgements(edit: Edit, changed: dict[str, Json]) -> None:
    for kind, own in changed.items():
        model, (_level, moment) = _JUDGEMENTS[kind]
        for pk in sorted(own, key=int, reverse=True):  # a new agreement must go before the old
            row = model._default_manager.get(pk=pk)
            if own[pk] is None:
                edit.delete(row)
            else:
                level, at = own[pk]
                edit.update(
                    row, constraints=False, severity=level, **{moment: at and parse_datetime(at)}
                )
    if changed:
        request_reminders(edit)
