"""Planning an action and reporting its progress."""

from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions import rights, schedule
from apps.actions.judgements import follow_acceptances, moment_of_finishing
from apps.actions.models import Action
from apps.actions.models.groups import rows_of
from apps.actions.models.queries import actions_of
from apps.actions.services.rerating import ask_to_rate_again, set_ratings_aside
from apps.core import history, limits
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Change
from apps.projects.access import Access, Actor, Right, find
from apps.projects.checks import check_text, only_known, tidy
from apps.projects.editing import Edit, editing
from apps.projects.models import Member, Project
from apps.projects.reminding import request_reminders

FIELDS = (*rights.PLAN_FIELDS, *rights.PROGRESS_FIELDS)


def add_action(user: Actor, project_id: int, failure_mode_id: int, /, **fields: Any) -> Action:
    """`fields` are among FIELDS; `owner` is a member, a member's id or None.

    Sending the very same action again gives back the first one.
    """
    with editing(user, project_id, Right.CONTRIBUTE, when_closed=True) as edit:
        failure_mode = find(edit.project.failure_modes.all(), failure_mode_id)
        action = Action(failure_mode=failure_mode)
        values = _changes(action, edit.project, fields)
        _require_status(edit.access, action, values)
        for name, value in _with_consequences(action, values).items():
            setattr(action, name, value)
        if action.is_finished:
            action.rerating = Action.Rerating.OPEN
            action.finished_at = moment_of_finishing(edit, action.done_on)
        siblings = list(failure_mode.actions.all())
        for sibling in siblings:
            if history.snapshot(sibling) == history.snapshot(action):
                return sibling
        if len(siblings) >= limits.ACTIONS_PER_FAILURE_MODE:
            message = _("A failure mode can have at most %(count)d actions.")
            raise Invalid(message % {"count": limits.ACTIONS_PER_FAILURE_MODE})
        edit.create(action)
        follow_acceptances(edit, [action])
        request_reminders(edit)
        return action


def update_action(user: Actor, project_id: int, action_id: int, /, **fields: Any) -> Action:
    """Change only the given fields. Marking an action done asks the team to rate again."""
    with editing(user, project_id, Right.VIEW, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        rights.require_update(edit.access, action)
        values = _changes(action, edit.project, fields)
        if not edit.access.can_facilitate:
            for name in values.keys() & rights.PLAN_FIELDS:
                raise Forbidden(_("Only a facilitator can change the plan."), place=name)
        _require_status(edit.access, action, values)
        edit.rescore = bool(values.keys() & {"text", "status", "done_on"})
        change_action(edit, action, values)
        request_reminders(edit)
        return action


def change_action(edit: Edit, action: Action, values: dict[str, Any]) -> None:
    """Save checked values, and what follows from them, inside the caller's edit.

    They hold for every failure mode that the action covers.
    """
    for row in rows_of(action):
        _change_row(edit, row, values)


def with_own_consequences(action: Action, values: dict[str, Any]) -> dict[str, Any]:
    """With what follows in the action's own row, but for the moment of finishing.

    "rerating" is among them if they finish the action, or take that back.
    """
    values = _with_consequences(action, values)
    finished = values.get("status", action.status) in Action.FINISHED
    if finished != action.is_finished:
        rerating = Action.Rerating.OPEN if finished else ""
        values |= {"rerating": rerating, "revealed_at": None, "finished_at": None}
    return values


def _change_row(edit: Edit, action: Action, values: dict[str, Any]) -> None:
    values = with_own_consequences(action, values)
    if "rerating" in values:
        set_ratings_aside(action)
    if values.get("status", action.status) in Action.FINISHED and "done_on" in values:
        values["finished_at"] = moment_of_finishing(edit, values["done_on"])
    if values.get("rerating"):
        ask_to_rate_again(edit, action, **values)
    else:
        edit.update(action, constraints=False, **values)


def delete_action(user: Actor, project_id: int, action_id: int) -> None:
    """For an action entered by mistake. One that holds other people's work is dropped instead."""
    with editing(user, project_id) as edit:
        action = find(actions_of(edit.project), action_id)
        rows = rows_of(action)
        if action.ratings.exists() or action.photos.exists() or any(map(was_rated_again, rows)):
            message = _("This action has ratings or photos. Drop it instead, so that they stay.")
            raise Conflict(message, code="in_use")
        if action.documents.exists():
            message = _("This action has a PDF. Drop it instead, so that the PDF stays.")
            raise Conflict(message, code="in_use")
        for row in rows:
            edit.delete(row)


def was_rated_again(action: Action) -> bool:
    return action.ratings_after.exists() or action.earlier_ratings_after.exists()


def record_check(user: Actor, project_id: int, action_id: int, *, note: str = "") -> Action:
    """Say that the measure was checked today. The next check follows after its period."""
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        action = find(actions_of(edit.project), action_id)
        rights.require_update(edit.access, action)
        if action.is_dropped:
            raise Conflict(_("A dropped action is not checked."))
        check_text(note, limits.NAME_LENGTH, place="note")
        today = timezone.localdate()
        notes = action.notes
        line = f"{today.isoformat()} · {edit.access.member or user}: {tidy(note)}"
        if tidy(note) and not notes.endswith(line):
            notes = f"{notes}\n{line}".lstrip()
        # A repeat must not use up the next month's check as well.
        is_repeat = bool(action.check_every_months) and _was_checked(action, today)
        following = {} if is_repeat else schedule.after_check(action, today)
        for row in rows_of(action):
            edit.update(row, notes=notes, **following)
            if edit.changes or (action.check_every_months and not is_repeat):
                edit.log(Change.Verb.UPDATE, row, after={"checked_on": today})
        request_reminders(edit)
        return action


def _was_checked(action: Action, day: date) -> bool:
    """On that day, and its next check has not been moved since."""
    entries = Change.objects.filter(
        project_id=action.failure_mode.project_id,
        action_id=action.pk,
        after__has_any_keys=["checked_on", "next_check_on"],
    )
    last = entries.order_by("pk").last()
    return last is not None and last.after.get("checked_on") == day.isoformat()


def _changes(action: Action, project: Project, fields: dict[str, Any]) -> dict[str, Any]:
    """The given values that differ from the action's, each in its field's own type."""
    only_known(fields, FIELDS)
    values = {}
    for name, given in fields.items():
        value = _owner(project, given) if name == "owner" else _cleaned(action, name, given)
        if value != getattr(action, name):
            values[name] = value
    return values


def _cleaned(action: Action, name: str, value: Any) -> Any:
    field: Any = Action._meta.get_field(name)
    value = tidy(value)
    if value in (None, ""):
        value = None if field.null else ""
    elif not field.null:
        check_text(value, field.max_length, place=name)
    elif isinstance(value, bool | float):
        raise Invalid(place=name)
    try:
        return field.clean(value, action)
    except ValidationError as error:
        raise Invalid(" ".join(error.messages), place=name) from error
    except (TypeError, OverflowError) as error:
        raise Invalid(place=name) from error


def _owner(project: Project, owner: Member | int | None) -> Member | None:
    if owner is None:
        return None
    pk = owner.pk if isinstance(owner, Member) else owner
    member = project.members.filter(pk=pk).first() if type(pk) is int else None
    if member is None:
        raise Invalid(_("The owner must be in this project's team."), place="owner")
    return member


def _require_status(access: Access, action: Action, values: dict[str, Any]) -> None:
    allowed = rights.statuses_for(access, action)
    if "drop_reason" in values and not access.can_facilitate:
        raise Forbidden(_("Only a facilitator can verify or drop an action."), place="drop_reason")
    if values.get("status", action.status) not in allowed:
        raise Forbidden(_("Only a facilitator can verify or drop an action."), place="status")


def _with_consequences(action: Action, changes: dict[str, Any]) -> dict[str, Any]:
    """Add what follows from the changes, and refuse those that contradict each other."""
    values = dict(changes)

    def coming(name: str) -> Any:
        return values.get(name, getattr(action, name))

    if values.get("owner") and values.get("owner_name"):
        raise Invalid(_("Choose a member or type a name, not both."), place="owner_name")
    if values.get("owner"):
        values["owner_name"] = ""
    elif values.get("owner_name"):
        values["owner"] = None

    today = timezone.localdate()
    finished = coming("status") in Action.FINISHED
    if values.get("done_on") and not finished:
        raise Invalid(_("Only an action that is done has this date."), place="done_on")
    if values.get("done_on") and values["done_on"] > today:
        raise Invalid(_("This date lies in the future."), place="done_on")
    if finished and not action.is_finished:
        values["done_on"] = coming("done_on") or today
    elif action.is_finished and not finished:
        values["done_on"] = None

    values |= schedule.following_from(action, values, finished=finished)

    if coming("status") == Action.Status.DROPPED:
        if not coming("drop_reason"):
            raise Invalid(_("Say why the action was dropped."), place="drop_reason")
    elif values.get("drop_reason"):
        raise Invalid(_("Only a dropped action has this reason."), place="drop_reason")
    else:
        values["drop_reason"] = ""
    if coming("start_on") and coming("due_on") and coming("due_on") < coming("start_on"):
        raise Invalid(_("The due date lies before the start date."), place="due_on")
    return values
