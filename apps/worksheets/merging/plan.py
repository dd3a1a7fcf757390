"""What a worksheet would change in a project. Nothing is ever deleted."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Model

from apps.actions.models import Action
from apps.projects.models import FailureMode, Member


class Difference(NamedTuple):
    ref: str
    what: str
    before: str
    after: str


@dataclass
class Plan:
    differences: list[Difference] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    """Failure modes that are "added", "changed", "unchanged" and "absent" from the worksheet."""
    members: list[Member] = field(default_factory=list)
    failure_modes: list[FailureMode] = field(default_factory=list)
    actions: list[Action] = field(default_factory=list)
    ratings: list[Model] = field(default_factory=list)
    """These four lists hold new rows, unsaved."""
    updates: list[tuple[Model, dict[str, Any]]] = field(default_factory=list)

    @property
    def fingerprint(self) -> str:
        """Equal for two plans that make the same changes to the same values."""
        return hashlib.sha256(repr(self.differences).encode()).hexdigest()
