"""Finds the project's failure mode for each row, and what an export held of it."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.text import fold
from apps.projects.models import FailureMode, Project
from apps.projects.numbering import unused_refs
from apps.worksheets.grid.cells import clean, one_line
from apps.worksheets.merging.plan import checksum
from apps.worksheets.reading.failure_modes import TEXT_KEYS
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.reader import Reading
from apps.worksheets.reading.recognising import (
    Traits,
    is_unedited,
    recognise_by_ref,
    with_actions_returned,
)
from apps.worksheets.reading.restoring import digests, recognised_rows
from apps.worksheets.reading.saved import HeldRow, Json, SavedProject, origin_key
from apps.worksheets.reading.structure.chains import keep_in_notes


@dataclass
class Match:
    row: Json
    mode: FailureMode
    """Unsaved if it is new."""
    held: HeldRow | None = None
    """None if the file does not say what it held."""
    exported_actions: list[Json] = field(default_factory=list)
    new_ref: str = ""
    is_repeat: bool = False
    """The row has come in before, just as it is."""
    errors: Collection[str] = ()
    """The texts that were left empty because their cells show errors."""
    structure: dict[str, str] = field(default_factory=dict)
    """By role: what its cells say of the structure."""
    exported_as: Json = field(default_factory=dict)
    """Its row in the export's study file."""


def own_export(project: Project, reading: Reading) -> SavedProject | None:
    """Another project's export is a worksheet like any other."""
    if not (saved := reading.layout.project) or saved.is_table_alone:
        return None
    if saved.origin:
        return saved if saved.origin.project == origin_key(project) else None
    # Release 1.0 did not say which project it exported. Its name or its team may have changed.
    team = set(project.members.values_list("key", "name"))
    has_the_team = team >= {(each.id, each.name) for each in saved.parsed.members}
    return saved if saved.parsed.name == project.name or has_the_team else None


class Matcher:
    def __init__(
        self, project: Project, reading: Reading, actions: dict[int, list[Action]], notes: Notes
    ) -> None:
        self.project, self.reading, self.actions, self.notes = project, reading, actions, notes
        self.everything = list(FailureMode.with_deleted.filter(project=project))
        self.modes = [mode for mode in self.everything if not mode.deleted_at]
        roles = {column.role for column in reading.layout.columns}
        self.columns = [key for key in TEXT_KEYS if key in roles]
        self.rows = [each.mode for each in reading.table]
        self.stated = [each.ref for each in reading.table]
        self.taken = {one_line(mode.ref) for mode in self.modes}
        reserved = {row["ref"] for row in self.rows} if any(self.stated) else set()
        self.free = unused_refs(project, reserved)

    def by_ref(self) -> Iterator[Match]:
        has_refs = any(self.stated)
        if not has_refs and self.modes:
            message = _("The worksheet has no refs, so its rows were matched by their text.")
            self.notes.info("no_refs", message)
        found = recognise_by_ref(
            list(map(self._traits, self.stated, self.rows)),
            [self._traits(mode.ref, vars(mode)) for mode in self.modes],
        )
        own = {row: [a.text for a in self.actions[self.modes[at].pk]] for row, at in found.items()}
        for at, row in enumerate(with_actions_returned(self.rows, self.stated, own)):
            mode = (
                self.modes[found[at]]
                if at in found
                else self._new(at, row, row["ref"] if has_refs else "")
            )
            shown = self.reading.table[at]
            yield Match(row, mode, errors=shown.errors, structure=shown.structure)

    def _traits(self, ref: str, texts: Json) -> Traits:
        folded = {key: fold(clean(texts.get(key, ""))) for key in self.columns}
        return Traits.of(ref, folded, {}, ())

    def _new(self, at: int, row: Json, ref: str, request_key: str = "") -> FailureMode:
        ref = ref if ref and ref not in self.taken else next(self.free)
        self.taken.add(ref)
        texts = {key: row.get(key, "") for key in TEXT_KEYS}
        if not texts["item"]:  # it cannot be placed
            for role, text in self.reading.table[at].structure.items():
                keep_in_notes(texts, role, text)
        return FailureMode(project=self.project, ref=ref, request_key=request_key, **texts)

    def since(self, saved: SavedProject) -> Iterator[Match]:
        """For an export of this project, whose rows may have been renumbered on either side."""
        stored, exported = self._stored(saved), saved.traits()
        if not saved.origin:  # the project's texts are the best guess at those that it held
            exported = [
                Traits.of(old.ref, digests(vars(mode)), {}, saved.actions(at)) if mode else old
                for at, (old, mode) in enumerate(zip(exported, stored, strict=True))
            ]
        rows, found = recognised_rows(saved, self.rows, self.stated, exported)
        self.taken |= {one_line(mode.ref) for mode in self.everything}
        added = {}
        for row_at, row in enumerate(rows):
            at, ref = found.get(row_at), self.stated[row_at]
            if at is None or not (mode := stored[at]):
                added[row_at] = row
                continue
            held = saved.origin.rows[at] if saved.origin else None
            match = Match(row, mode, held, saved.actions(at))
            match.structure = self.reading.table[row_at].structure
            match.exported_as = saved.study["failure_modes"][at]
            if ref and not is_unedited(exported[at].ref, ref) and ref != one_line(mode.ref):
                match.new_ref = self._renumbered(mode, exported[at].ref, ref)
            yield match
        yield from self._additions(saved, added, {mode.pk for mode in stored if mode})

    def _stored(self, saved: SavedProject) -> list[FailureMode | None]:
        """Each exported failure mode as it is now, also if it has been deleted."""
        if saved.origin:
            by_id = {mode.pk: mode for mode in self.everything}
            return [by_id.pop(row.id, None) for row in saved.origin.rows]
        by_ref = {mode.ref: mode for mode in (*self.everything, *self.modes)}
        return [by_ref.pop(mode.ref, None) for mode in saved.parsed.failure_modes]

    def _renumbered(self, mode: FailureMode, exported: str, ref: str) -> str:
        if ref not in self.taken and exported == one_line(mode.ref) and not mode.deleted_at:
            self.taken.add(ref)
            return ref
        message = _("“%(name)s” is %(file)s in the file, but keeps its ref %(ref)s.")
        names = {"name": excerpt(mode.name), "file": ref, "ref": mode.ref}
        self.notes.skipped("ref_kept", message % names)
        return ""

    def _additions(
        self, saved: SavedProject, rows: dict[int, Json], exported: set[int]
    ) -> Iterator[Match]:
        """A row that was added to the file comes in once, and replaces none of the project's."""
        keys = self._request_keys(saved, rows)
        # Without an origin, a later export with the same row could not be told from this one.
        landed = {m.request_key: m for m in (self.everything if saved.origin else self.modes)}
        spoken_for = exported | {landed[key].pk for key in keys.values() if key in landed}
        by_text = defaultdict(list)
        for mode in reversed(self.modes):
            if mode.pk not in spoken_for:
                by_text[self._traits("", vars(mode)).identity].append(mode)
        for at, row in rows.items():
            if keys[at] in landed and landed[keys[at]].pk not in exported:
                yield Match(row, landed[keys[at]], is_repeat=True)
            elif alike := by_text[self._traits("", row).identity]:  # added on both sides
                yield Match(row, alike.pop(), HeldRow(0, {}, {}, []))
            else:
                ref = self.stated[at]
                mode = self._new(at, row, ref, keys[at])
                if ref and mode.ref != ref:
                    message = _("The ref %(file)s is taken, so “%(name)s” comes in as %(ref)s.")
                    names = {"name": excerpt(mode.name), "file": ref, "ref": mode.ref}
                    self.notes.info("ref_taken", message % names)
                yield Match(row, mode, structure=self.reading.table[at].structure)

    def _request_keys(self, saved: SavedProject, rows: dict[int, Json]) -> dict[int, str]:
        uses: Counter[str] = Counter()
        keys = {}
        for at, row in rows.items():
            content = json.dumps(row | {"ref": self.stated[at]}, sort_keys=True)
            uses[content] += 1
            keys[at] = checksum((saved.origin and saved.origin.changed_at, content, uses[content]))[
                :32
            ]
        return keys
