"""Compares a worksheet with a project, row by row.

An export knows what it held, so it is merged three ways: an edit in the file is applied, a change
in the project is kept, and a value that both have changed is a clash for a person to settle.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core import limits
from apps.projects.access import Access
from apps.worksheets.merging.actions import ActionPlanner
from apps.worksheets.merging.matching import Match, Matcher, own_export
from apps.worksheets.merging.people import People
from apps.worksheets.merging.plan import UNKNOWN, Difference, Plan, changed_side, checksum
from apps.worksheets.merging.ratings import RatingPlanner, is_edited
from apps.worksheets.merging.structure import StructurePlanner
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.recognising import digest, is_unedited
from apps.worksheets.reading.values import is_error


def plan_merge(access: Access, reading: Reading, settlement: Mapping[str, str]) -> Plan:
    """What stands in the plan's way is added to the reading's notes."""
    plan = shown = _Planner(access, reading, Plan(settlement), reading.notes).run()
    if any(clash.keep for clash in plan.clashes):
        shown = _Planner(access, reading, Plan(), Notes()).run()
    plan.fingerprint = checksum([*shown.differences, *(clash.id for clash in shown.clashes)])
    return plan


class _Planner:
    def __init__(self, access: Access, reading: Reading, plan: Plan, notes: Notes) -> None:
        project, self.plan, self.notes = access.project, plan, notes
        self.stored: dict[int, list[Action]] = defaultdict(list)
        # Those of deleted failure modes too, which may come back.
        actions = Action._base_manager.filter(failure_mode__project=project)
        for action in actions.select_related("owner").order_by("pk"):
            self.stored[action.failure_mode_id].append(action)
        self.export = own_export(project, reading)
        self.matcher = Matcher(project, reading, self.stored, notes)
        people = People(project, reading, self.export, plan, notes)
        self.ratings = RatingPlanner(access, reading, people, plan, notes)
        self.structure = StructurePlanner(project, reading, plan)
        is_unclear = any(note.code == "date_order" for note in reading.notes.entries)
        self.actions = ActionPlanner(
            people, self.ratings, plan, notes, dates_are_unclear=is_unclear
        )

    def run(self) -> Plan:
        plan, matcher, counts = self.plan, self.matcher, self.plan.counts
        for match in matcher.since(self.export) if self.export else matcher.by_ref():
            mode, before = match.mode, len(plan.differences) + len(plan.clashes)
            if not match.is_repeat and (not mode.deleted_at or self._comes_back(match)):
                self._compare(match)
            if mode.pk and not mode.deleted_at:
                has_changed = len(plan.differences) + len(plan.clashes) > before
                counts["changed" if has_changed else "unchanged"] += 1
        counts["absent"] = len(matcher.modes) - counts["changed"] - counts["unchanged"]
        counts["added"] = len(plan.failure_modes) + len(plan.restored)
        if len(matcher.modes) + counts["added"] > limits.FAILURE_MODES:
            message = _("A project holds at most %(limit)d failure modes.")
            self.notes.problem("too_large", message % {"limit": limits.FAILURE_MODES})
        if plan.to_place:
            message = _(
                "New rows take their places in the structure. One whose severity differs from "
                "that of its siblings is kept apart from them."
            )
            self.notes.info("placed", message)
        if plan.keeps_newer:
            self.notes.info("kept", _("What has changed in the project since the export is kept."))
        if self.export and not self.export.origin and plan.updates:
            message = _(
                "This export is from an earlier release and does not know all that it held. Check "
                "that no change undoes a newer one in the project."
            )
            self.notes.doubt("older_export", message)
        return plan

    def _compare(self, match: Match) -> None:
        mode = match.mode
        if mode.pk:
            self._change(match)
            if match.exported_as.get("failure"):
                self.structure.compare(mode, match.exported_as, match.structure)
        else:
            self.plan.failure_modes.append(mode)
            self.plan.differences.append(Difference(mode.ref, _("New failure mode"), "", mode.name))
            if match.structure and mode.item:
                self.plan.to_place.append((mode, match.structure))
        self.ratings.failure_mode(mode, match.row, match.held.ratings if match.held else None)
        self.actions.compare(match, self.stored.get(mode.pk, []))

    def _comes_back(self, match: Match) -> bool:
        """For a failure mode that has been deleted since the export."""
        mode, held = match.mode, match.held
        was_edited = (
            any(self._edited_texts(match))
            or (held and is_edited(match.row.get("ratings", {}), held.ratings))
            or self.actions.were_edited(match)
        )
        if not was_edited:
            message = _("%(ref)s, “%(name)s”, has been deleted since the export, and stays so.")
            self.notes.skipped("deleted", message % {"ref": mode.ref, "name": excerpt(mode.name)})
            return False
        edited = _("Edited: bring it back")
        if not self.plan.file_wins(mode, "deleted", str(ROLES["name"]), _("Deleted"), edited):
            return False
        self.plan.restored.append(mode)
        self.plan.differences.append(Difference(mode.ref, _("Brought back"), "", mode.name))
        return True

    def _edited_texts(self, match: Match) -> Iterator[tuple[str, str, str]]:
        """Of each: its key, the digest of what it held, and its text."""
        mode, row = match.mode, match.row
        texts = {key: row.get(key, "") for key in self.matcher.columns}
        if "notes" not in texts and (lines := row.get("notes", "")):
            # These come from columns that were kept as notes, and must not replace real ones.
            new = [line for line in lines.split("\n") if line not in mode.notes.split("\n")]
            yield "notes", UNKNOWN, "\n".join([mode.notes, *new]).strip()
        for key, text in texts.items():
            before = match.held.texts.get(key, "") if match.held else UNKNOWN
            stored, shown = digest(getattr(mode, key)), digest(text)
            if before is not UNKNOWN and is_unedited(before, shown):
                self.plan.keeps_newer |= before != stored
            elif is_unedited(stored, shown) or key in match.errors:
                continue
            elif is_error(text):
                message = _("A cell of %(ref)s shows an error, so the project's text is kept.")
                self.notes.skipped("error_kept", message % {"ref": mode.ref})
            else:
                yield key, before, text

    def _change(self, match: Match) -> None:
        mode, changed = match.mode, {}
        if ref := match.new_ref:
            changed["ref"] = ref
            self.plan.differences.append(Difference(mode.ref, str(ROLES["ref"]), mode.ref, ref))
        for key, before, text in self._edited_texts(match):
            stored = getattr(mode, key)
            side = changed_side(before, digest(stored), digest(text))
            if self.plan.takes(side, mode, (key, stored, text), str(ROLES[key]), stored, text):
                changed[key] = text
        if changed:
            self.plan.updates.append((mode, changed))
