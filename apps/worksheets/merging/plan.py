"""What a worksheet would change in a project. Nothing is ever deleted."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.errors import Invalid
from apps.projects.models import FailureMode, Member

FILE, PROJECT = "file", "project"
THE_REST = "*"
UNKNOWN: Any = object()
"""In place of what a cell held when it was exported. The file's value then counts."""


class Side(Enum):
    """Where a value has changed since the export."""

    NEITHER = auto()
    FILE = auto()
    PROJECT = auto()
    BOTH = auto()


def changed_side(exported: object, in_project: object, in_file: object) -> Side:
    if in_file == in_project:
        return Side.NEITHER
    if exported is UNKNOWN or exported == in_project:
        return Side.FILE
    return Side.PROJECT if exported == in_file else Side.BOTH


class Difference(NamedTuple):
    ref: str
    what: str
    before: str
    after: str


class Clash(NamedTuple):
    """Something that was changed both in the file and in the project."""

    id: str
    ref: str
    name: str
    what: str
    project: str
    file: str
    keep: str
    """FILE or PROJECT, once a person has settled it."""


def parse_settlement(given: object) -> dict[str, str]:
    if not isinstance(given, dict) or any(side not in (FILE, PROJECT) for side in given.values()):
        raise Invalid(_("Each clash is settled with “file” or “project”."))
    return given


def checksum(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()


@dataclass
class Plan:
    settlement: Mapping[str, str] = field(default_factory=dict)
    """By a clash's id, or THE_REST: which value to keep."""
    differences: list[Difference] = field(default_factory=list)
    clashes: list[Clash] = field(default_factory=list)
    keeps_newer: bool = False
    """Whether the project has changes that the file knows nothing of."""
    counts: Counter[str] = field(default_factory=Counter)
    """Failure modes that are "added", "changed", "unchanged" and "absent" from the worksheet."""
    members: list[Member] = field(default_factory=list)
    failure_modes: list[FailureMode] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    ratings: list[Model] = field(default_factory=list)
    """These four lists hold new rows, unsaved."""
    severities: list[tuple[Member, int, int]] = field(default_factory=list)
    """A member, a shared failure mode's id, and the position that all of its chains take."""
    also_rated: set[int] = field(default_factory=set)
    """The chains that this changes."""
    to_place: list[tuple[FailureMode, dict[str, str]]] = field(default_factory=list)
    """New rows, with what their cells say of the structure."""
    origins: list[tuple[FailureMode, dict[str, str]]] = field(default_factory=list)
    """Chains whose cause now arises elsewhere, with the cells that say where."""
    restored: list[FailureMode] = field(default_factory=list)
    updates: list[tuple[Model, dict[str, Any]]] = field(default_factory=list)
    fingerprint: str = ""
    """Equal for two plans with the same changes and clashes, however those are settled."""

    @property
    def unsettled(self) -> list[Clash]:
        return [clash for clash in self.clashes if not clash.keep]

    def takes(
        self, side: Side, mode: FailureMode, subject: object, what: str, before: str, after: str
    ) -> bool:
        """Whether the file's value is to be stored."""
        self.keeps_newer |= side == Side.PROJECT
        if side == Side.FILE or (
            side == Side.BOTH and self.file_wins(mode, subject, what, before, after)
        ):
            self.differences.append(Difference(mode.ref, what, before, after))
            return True
        return False

    def file_wins(
        self, mode: FailureMode, subject: object, what: str, project: str, file: str
    ) -> bool:
        """Notes a clash. `subject` names it and both of its values, in no language."""
        if mode.deleted_at and mode in self.restored:  # the person chose the file's row as a whole
            return True
        key = checksum((mode.pk, subject))[:16]
        keep = self.settlement.get(key) or self.settlement.get(THE_REST, "")
        self.clashes.append(Clash(key, mode.ref, mode.name, what, project, file, keep))
        return keep == FILE
