"""Compares a row's actions with those of its failure mode."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core import limits
from apps.projects.models import FailureMode, Member
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.merging.matching import Match
from apps.worksheets.merging.people import People
from apps.worksheets.merging.plan import UNKNOWN, Difference, Plan, changed_side
from apps.worksheets.merging.ratings import RatingPlanner, is_edited
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.recognising import is_unedited, pair_actions, pair_by_text
from apps.worksheets.reading.saved import HeldAction, Json
from apps.worksheets.reading.values import is_error

Cells = dict[str, Any]
"""By role: an action's text, owner, due date and status, where they are known."""


@dataclass
class _Exported:
    """What an action's row held. Empty for a worksheet that does not say."""

    cells: Cells = field(default_factory=dict)
    held: HeldAction | None = None
    owner_label: str = ""
    statuses: tuple[str, ...] = ()
    """Where it is only known to be one of these."""

    def status(self, action: Action, given: str) -> Any:
        if not self.statuses:
            return self.cells.get("status", UNKNOWN)
        if action.status in self.statuses or (action.is_finished and not action.done_on):
            return action.status
        return given if given in self.statuses else self.statuses[0]


_NOT_YET_THERE = _Exported({"owner": "", "due": "", "status": "open"}, HeldAction(0, "open"))


class ActionPlanner:
    def __init__(
        self,
        people: People,
        ratings: RatingPlanner,
        plan: Plan,
        notes: Notes,
        *,
        dates_are_unclear: bool,
    ) -> None:
        self.people, self.ratings, self.plan, self.notes = people, ratings, plan, notes
        self.dates_are_unclear = dates_are_unclear

    def compare(self, match: Match, stored: list[Action]) -> None:
        mode, rows = match.mode, match.row["actions"]
        paired, today = pair_actions(rows, match.exported_actions), _today(match, stored)
        others = [action for action in stored if action not in today.values()]
        loose = [at for at in range(len(rows)) if paired.get(at) not in today]
        alike = pair_by_text([rows[at]["text"] for at in loose], [each.text for each in others])
        twins = {loose[at]: others[other] for at, other in alike.items()}
        count = len(self.plan.actions)
        for at, row in enumerate(rows):
            old = paired.get(at)
            exported = self._exported(match, old)
            if old is not None and old in today:
                self._change(mode, today[old], row, exported)
            elif at in twins:
                self._change(mode, twins[at], row | {"text": clean(twins[at].text)}, exported)
            elif old is None or self._comes_back(mode, old, row, exported):
                self._add(mode, row)
        for old in sorted(today.keys() - paired.values()):
            message = _("The action “%(action)s” of %(ref)s is not in the file, and is kept.")
            names: Json = {"action": excerpt(today[old].text), "ref": mode.ref}
            self.notes.skipped("action_kept", message % names)
        if len(stored) + len(self.plan.actions) - count > limits.ACTIONS_PER_FAILURE_MODE:
            message = _("%(ref)s would have more than the limit of %(limit)d actions.")
            names = {"ref": mode.ref, "limit": limits.ACTIONS_PER_FAILURE_MODE}
            self.notes.problem("too_many_actions", message % names)

    def were_edited(self, match: Match) -> bool:
        rows = match.row["actions"]
        paired = pair_actions(rows, match.exported_actions)
        return len(paired) < len(rows) or any(
            self._is_edited(rows[at], self._exported(match, old)) for at, old in paired.items()
        )

    def _exported(self, match: Match, at: int | None) -> _Exported:
        if at is None:
            return _NOT_YET_THERE if match.held else _Exported()
        saved = match.exported_actions[at]
        label = one_line(saved["owner_name"])
        owner = self.people.members.get(saved.get("owner", "")) or label
        cells: Cells = {"action": clean(saved["text"]), "owner": owner}
        if not match.held:
            return _Exported(cells, None, label, _possible_statuses(saved))
        held = match.held.actions[at]
        return _Exported(cells | {"due": held.due_on, "status": held.status}, held, label)

    def _given(self, row: Json, exported: _Exported) -> Cells:
        """A cell that only looks different gets its exported value."""
        before, text = exported.cells, row["text"]
        is_same = "action" in before and (is_unedited(before["action"], text) or is_error(text))
        cells: Cells = {"action": before["action"] if is_same else text}
        if "owner_name" in row:
            name, label = row["owner_name"] or "", exported.owner_label
            # Release 1.0 wrote a shared name without its mark.
            is_unmarked = isinstance(before.get("owner"), Member) and label.startswith(f"{name} (")
            is_same = is_unedited(label, name) or is_unmarked or is_error(name)
            cells["owner"] = before["owner"] if label and is_same else self.people.owner(name)
        if "due_on" in row:
            due = row["due_on"] or ""
            swapped = f"{due[:4]}-{due[8:]}-{due[5:7]}"
            cells["due"] = (
                swapped if self.dates_are_unclear and before.get("due") == swapped else due
            )
        if "status" in row:
            cells["status"] = row["status"]
        return cells

    def _is_edited(self, row: Json, exported: _Exported) -> bool:
        given, held = self._given(row, exported), exported.held
        if any(exported.cells.get(role, value) != value for role, value in given.items()):
            return True
        return held is not None and (
            is_edited(row.get("ratings", {}), held.ratings)
            or is_edited(row.get("ratings_after", {}), held.ratings_after)
        )

    def _comes_back(self, mode: FailureMode, at: int, row: Json, exported: _Exported) -> bool:
        """For an action that has been deleted since the export."""
        if not self._is_edited(row, exported):
            self.plan.keeps_newer = True
            return False
        what = f"{ROLES['action']}: {excerpt(exported.cells['action'], 40)}"
        subject = ("deleted action", at, row["text"])
        return self.plan.file_wins(mode, subject, what, _("Deleted"), row["text"])

    def _add(self, mode: FailureMode, row: Json) -> None:
        values: Json = {}
        for role, value in self._given(row, _Exported()).items():
            values |= _fields(role, value, row)
        action = Action(failure_mode=mode, notes=row.get("notes", ""), **values)
        action.kind = row.get("kind", "")
        if action.is_finished:
            action.done_on = timezone.localdate()
        if row.get("ratings_after"):
            action.rerating = Action.Rerating.REVEALED
        self.plan.actions.append(action)
        self.plan.differences.append(Difference(mode.ref, _("New action"), "", action.text))
        self.ratings.action(action, row, None, flips=False)

    def _change(self, mode: FailureMode, action: Action, row: Json, exported: _Exported) -> None:
        action.failure_mode = mode
        stored: Cells = {
            "action": clean(action.text),
            "owner": action.owner or one_line(action.owner_name),
            "due": action.due_on.isoformat() if action.due_on else "",
            "status": action.status,
        }
        changed: Json = {}
        for role, value in self._given(row, exported).items():
            now, before = stored[role], exported.cells.get(role, UNKNOWN)
            if role == "owner" and _is_named(action, row["owner_name"]):
                continue
            if role == "status":
                before = exported.status(action, value)
            what = str(ROLES[role]) + ("" if role == "action" else f": {excerpt(action.text, 40)}")
            subject = (action.pk, role, *(getattr(each, "pk", str(each)) for each in (now, value)))
            words = _in_words(role, now), _in_words(role, value)
            if self.plan.takes(changed_side(before, now, value), mode, subject, what, *words):
                changed |= _fields(role, value, row)
        if changed:
            self.plan.updates.append((action, changed))
        if (remarks := row.get("notes")) and remarks not in action.notes:
            message = _("“%(text)s” was left out of an action that %(ref)s already has.")
            self.notes.skipped(
                "action_remark", message % {"text": excerpt(remarks), "ref": mode.ref}
            )
        flips = (changed.get("status", action.status) in Action.FINISHED) != action.is_finished
        self.ratings.action(action, row, exported.held, flips=flips)


def _today(match: Match, stored: list[Action]) -> dict[int, Action]:
    """By an exported action's index: that action as it is now."""
    if match.held:
        by_id = {action.pk: action for action in stored}
        ids = enumerate(held.id for held in match.held.actions)
        return {at: by_id.pop(pk) for at, pk in ids if pk in by_id}
    now = [{"text": action.text, "owner_name": action.owner_label} for action in stored]
    return {at: stored[other] for at, other in pair_actions(match.exported_actions, now).items()}


def _possible_statuses(saved: Json) -> tuple[str, ...]:
    """Release 1.0 saved no status, but what goes with one."""
    if saved.get("done_on"):
        return Action.FINISHED
    return (Action.Status.DROPPED,) if saved.get("drop_reason") else Action.UNFINISHED


def _is_named(action: Action, name: str | None) -> bool:
    """Also by a name that two members share, or that someone outside shares with a member."""
    names = (action.owner_label, action.owner.name if action.owner else "")
    return bool(name) and any(one_line(each) == name for each in names)


def _fields(role: str, value: Any, row: Json) -> Json:
    match role:
        case "owner" if isinstance(value, Member):
            return {"owner": value, "owner_name": ""}
        case "owner":
            return {"owner": None, "owner_name": value}
        case "due":
            return {"due_on": date.fromisoformat(value) if value else None}
        case "status":
            return {"status": value, "drop_reason": row.get("drop_reason", "")}
    return {"text": value}


def _in_words(role: str, value: Any) -> str:
    return str(dict(Action.Status.choices).get(value, value) if role == "status" else value)
