"""Letting one action cover several failure modes. See `actions.models.groups`."""

from collections.abc import Collection
from uuid import uuid4

from django.db.models import Count, Model
from django.utils.translation import gettext as _

from apps.actions import rights
from apps.actions.judgements import follow_acceptances
from apps.actions.models import Action
from apps.actions.models.groups import copies_for, rows_of
from apps.actions.models.queries import actions_of
from apps.actions.services.actions import FIELDS, change_action, was_rated_again
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.lookups import is_id
from apps.core.models import Change
from apps.projects.access import Actor, Right, find
from apps.projects.editing import Edit, editing
from apps.projects.models import FailureMode
from apps.projects.reminding import request_reminders


def cover(
    user: Actor, project_id: int, action_id: int, failure_mode_ids: Collection[int]
) -> Action:
    """If the action is done already, a new failure mode's risk stays until it is rated again."""
    with editing(user, project_id, Right.CONTRIBUTE, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        if action.is_dropped:
            raise Conflict(_("A dropped action covers nothing more."))
        if not rights.may_cover(edit.access, action):
            raise Forbidden(_("Only a facilitator can change the plan."))
        if not (new := _not_yet_covered(edit, action, set(failure_mode_ids))):
            return action
        before = action.covered
        action.group = action.group or uuid4()
        action.save(update_fields=["group"])
        rows = [_row_for(edit, action, failure_mode) for failure_mode in new]
        edit.create_many(rows)
        given: list[Model]
        for related in (action.ratings, action.photos, action.documents):
            given = list(related.all())
            copies = [copy for row in rows for copy in copies_for(row, given)]
            related.model._default_manager.bulk_create(copies, batch_size=500)  # type: ignore[arg-type]
        del action.covered
        _log(edit, action, before, action.covered)
        follow_acceptances(edit, rows)
        request_reminders(edit)
        return action


def take_off(user: Actor, project_id: int, action_id: int) -> Action:
    """Take this row's failure mode off its action. Returns a row of what remains.

    A row that was rated again, or is on an approved record, stays as a dropped action.
    """
    with editing(user, project_id, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        rest = list(Action.objects.in_groups([action.group]).exclude(pk=action.pk))
        if not rest:
            raise Conflict(_("This action covers nothing else. Drop or delete it instead."))
        _log(edit, rest[0], action.covered, [row.failure_mode for row in rest])
        if was_rated_again(action) or edit.project.is_closed:
            action.group = None
            action.save(update_fields=["group"])
            reason = action.drop_reason or _("The action no longer covers this failure mode.")
            change_action(edit, action, {"status": Action.Status.DROPPED, "drop_reason": reason})
        else:
            edit.delete(action)
        request_reminders(edit)
        return rest[0]


def _not_yet_covered(edit: Edit, action: Action, ids: set[int]) -> list[FailureMode]:
    place, covered = "failure_modes", {row.failure_mode_id for row in rows_of(action)}
    if not ids:
        raise Invalid(_("Choose at least one failure mode."), place=place)
    if len(ids | covered) > limits.FAILURE_MODES_PER_ACTION:
        message = _("An action can cover at most %(count)d failure modes.")
        raise Invalid(message % {"count": limits.FAILURE_MODES_PER_ACTION}, place=place)
    asked = edit.project.failure_modes.filter(pk__in=list(filter(is_id, ids)))
    found = list(asked.annotate(planned=Count("actions")).order_by("position"))
    if len(found) < len(ids):
        raise Invalid(_("This has been removed, or is not in this project."), place=place)
    new = [each for each in found if each.pk not in covered]
    for full in (each for each in new if each.planned >= limits.ACTIONS_PER_FAILURE_MODE):
        message = _("%(ref)s would have more than the limit of %(limit)d actions.")
        names = {"ref": full.ref, "limit": limits.ACTIONS_PER_FAILURE_MODE}
        raise Invalid(message % names, place=place)
    return list(new)


def _row_for(edit: Edit, action: Action, failure_mode: FailureMode) -> Action:
    shared = {name: getattr(action, name) for name in (*FIELDS, "check_day", "group")}
    row = Action(failure_mode=failure_mode, **shared)
    if row.is_finished:  # its "before" is what stands now
        row.rerating, row.finished_at = Action.Rerating.OPEN, edit.next_moment()
    return row


def _log(edit: Edit, action: Action, *sides: list[FailureMode]) -> None:
    before, after = ({"failure_modes": [each.ref for each in side]} for side in sides)
    edit.log(Change.Verb.UPDATE, action, before=before, after=after)
