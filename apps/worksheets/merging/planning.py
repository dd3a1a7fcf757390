"""Compares a worksheet with a project, row by row."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core import limits
from apps.core.text import fold
from apps.projects.access import Access
from apps.projects.models import FailureMode
from apps.projects.numbering import unused_refs
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.merging.plan import Difference, Plan
from apps.worksheets.merging.ratings import RatingPlanner
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.saved import Json

_IDENTIFYING = ("item", "name", "effect", "cause")


def plan_merge(access: Access, reading: Reading) -> Plan:
    """What stands in the plan's way is added to the reading's notes."""
    return _Planner(access, reading).run()


class _Planner:
    def __init__(self, access: Access, reading: Reading) -> None:
        self.project, self.reading, self.plan = access.project, reading, Plan()
        self.modes = list(self.project.failure_modes.all())
        self.ratings = RatingPlanner(access, reading, self.plan)
        self.owners = {fold(member.label): member for member in self.ratings.team}
        self.actions = defaultdict(list)
        actions = Action.objects.filter(failure_mode__project=self.project)
        for action in actions.select_related("owner"):
            self.actions[action.failure_mode_id].append(action)
        roles = {column.role for column in reading.layout.columns}
        self.columns = [key for key in TEXT_KEYS if key in roles]

    def run(self) -> Plan:
        plan = self.plan
        for mode, given in self._matches():
            count = len(plan.differences)
            if mode.pk:
                self._change(mode, given)
            else:
                plan.failure_modes.append(mode)
                plan.differences.append(Difference(mode.ref, _("New failure mode"), "", mode.name))
            self.ratings.failure_mode(mode, given)
            self._plan_actions(mode, given.get("actions", []))
            has_changed = len(plan.differences) > count
            plan.counts["added" if not mode.pk else "changed" if has_changed else "unchanged"] += 1
        plan.counts["absent"] = len(self.modes) - plan.counts["changed"] - plan.counts["unchanged"]
        if len(self.modes) + len(plan.failure_modes) > limits.FAILURE_MODES:
            message = _("A project holds at most %(limit)d failure modes.")
            self.reading.notes.problem("too_large", message % {"limit": limits.FAILURE_MODES})
        return plan

    def _matches(self) -> Iterator[tuple[FailureMode, Json]]:
        """By ref. A row whose ref is missing, or shared with other rows, goes by its text."""
        reading, rows = self.reading, self.reading.study["failure_modes"]
        by_ref = {one_line(mode.ref): mode for mode in self.modes}
        stated = reading.own_refs
        keys = [key for key in _IDENTIFYING if key in self.columns]
        by_text = defaultdict(list)
        for mode in reversed(self.modes):
            if one_line(mode.ref) not in stated:
                by_text[tuple(fold(clean(getattr(mode, key))) for key in keys)].append(mode)
        if not stated and self.modes:
            message = _("The worksheet has no refs, so its rows were matched by their text.")
            reading.notes.info("no_refs", message)
        free = unused_refs(self.project, {row["ref"] for row in rows} if stated else set())
        for row in rows:
            if (ref := one_line(row["ref"])) in stated:
                match = by_ref.get(ref)
            else:
                alike = by_text[tuple(fold(row.get(key, "")) for key in keys)]
                match = alike.pop() if alike else None
                if not match and (ref in by_ref or not stated):
                    ref = next(free)
            texts = {key: row.get(key, "") for key in TEXT_KEYS}
            yield match or FailureMode(project=self.project, ref=ref, **texts), row

    def _change(self, mode: FailureMode, given: Json) -> None:
        values = {key: given.get(key, "") for key in self.columns}
        if "notes" not in values and (lines := given.get("notes", "")):
            # These come from columns that were kept as notes, and must not replace real ones.
            new = [line for line in lines.split("\n") if line not in mode.notes.split("\n")]
            values["notes"] = "\n".join([mode.notes, *new]).strip()
        changed = {k: text for k, text in values.items() if clean(text) != clean(getattr(mode, k))}
        for key, text in changed.items():
            self._note(mode, str(ROLES[key]), getattr(mode, key), text)
        if changed:
            self.plan.updates.append((mode, changed))

    def _note(self, mode: FailureMode, what: str, before: object, after: object) -> None:
        self.plan.differences.append(Difference(mode.ref, what, str(before or ""), str(after)))

    def _plan_actions(self, mode: FailureMode, rows: list[Json]) -> None:
        unmatched = list(self.actions.get(mode.pk, ()))
        total = len(unmatched)
        for given in rows:
            text = fold(one_line(given["text"]))
            action = next((a for a in unmatched if fold(one_line(a.text)) == text), None)
            if action:
                unmatched.remove(action)
                action.failure_mode = mode
                self._change_action(action, given)
            else:
                action, total = self._new_action(mode, given), total + 1
            self.ratings.action(action, given)
        if total > limits.ACTIONS_PER_FAILURE_MODE:
            message = _("%(ref)s would have more than the limit of %(limit)d actions.")
            names = {"ref": mode.ref, "limit": limits.ACTIONS_PER_FAILURE_MODE}
            self.reading.notes.problem("too_many_actions", message % names)

    def _action_values(self, given: Json) -> dict[str, Any]:
        values = {key: given[key] for key in ("status", "drop_reason") if given.get(key)}
        if given.get("due_on"):
            values["due_on"] = date.fromisoformat(given["due_on"])
        if name := given.get("owner_name") or self.ratings.labels.get(given.get("owner", "")):
            member = self.owners.get(fold(name))
            values |= {"owner": member, "owner_name": "" if member else name}
        return values

    def _new_action(self, mode: FailureMode, given: Json) -> Action:
        values = self._action_values(given) | {"notes": given.get("notes", "")}
        action = Action(failure_mode=mode, text=given["text"], **values)
        if action.is_finished:
            action.done_on = timezone.localdate()
        if given.get("ratings_after"):
            action.rerating = Action.Rerating.REVEALED
        self.plan.actions.append(action)
        self._note(mode, _("New action"), "", action.text)
        return action

    def _change_action(self, action: Action, given: Json) -> None:
        values = self._action_values(given)
        if action.owner and fold(values.get("owner_name", "")) == fold(action.owner.name):
            values |= {"owner": action.owner, "owner_name": ""}  # a name that two members share
        changed: dict[str, Any] = {}
        wanted = Action(**values)
        for role, keys, before, after in (
            ("owner", ("owner", "owner_name"), action.owner_label, wanted.owner_label),
            ("due", ("due_on",), action.due_on, wanted.due_on),
            (
                "status",
                ("status", "drop_reason"),
                action.get_status_display(),
                wanted.get_status_display(),
            ),
        ):
            if keys[0] in values and one_line(before) != one_line(after):
                changed |= {key: values[key] for key in keys if key in values}
                what = f"{ROLES[role]}: {excerpt(action.text, 40)}"
                self._note(action.failure_mode, what, before, after)
        if changed:
            self.plan.updates.append((action, changed))
