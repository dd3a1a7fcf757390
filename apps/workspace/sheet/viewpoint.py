"""Whose ratings the sheet shows to one reader, and where what they type there goes."""

from enum import StrEnum
from functools import cached_property

from apps.actions import rights
from apps.actions.models import Action
from apps.core.clashes import basis_of
from apps.projects.access import Access
from apps.projects.models import Round
from apps.rating.basis import scale_mark
from apps.rating.rounds import open_round_of, rates_alone


class Whose(StrEnum):
    OWN = "own"
    AGREED = "agreed"
    TEAM = "team"


class Viewpoint:
    def __init__(self, access: Access) -> None:
        self.access, self.project = access, access.project
        self.model = self.project.worded_model
        self.round = open_round_of(self.project)
        self.rates = access.can_rate and access.can_contribute
        self.is_alone = self.rates and rates_alone(access.member)

    @property
    def whose(self) -> Whose:
        if self.project.is_blind or self.is_alone:
            return Whose.OWN
        may_settle = self.access.can_facilitate and not self.project.is_closed
        return Whose.AGREED if may_settle else Whose.TEAM

    @cached_property
    def is_structured(self) -> bool:
        return self.project.is_structured

    @cached_property
    def stage(self) -> str:
        """Changes when a level typed on an older page would come to mean something else."""
        # A sole rater's rounds follow from their own edits.
        latest = self.round if self.is_alone else self.project.rounds.last()
        project, number = self.project, latest and latest.number
        return basis_of(
            self.whose, number, project.is_blind, project.is_closed, scale_mark(project)
        )

    @property
    def mark(self) -> str:
        """Changes when the sheet may look different. Others' blind ratings leave it alone."""
        version = 0 if self.project.is_blind else self.project.version
        return f"{self.stage}.{self.project.sheet_version}.{version}"

    def may_rate(self, failure_mode_id: int | None) -> bool:
        """None stands for a row that is yet to be added."""
        if self.project.is_closed:
            return False
        if self.is_alone or self.whose == Whose.AGREED:
            return True
        if not (self.rates and self.round):
            return False
        return self.round.scope == Round.Scope.ALL or failure_mode_id in self._chosen

    @cached_property
    def _chosen(self) -> set[int]:
        return set(self.round.chosen.values_list("pk", flat=True)) if self.round else set()

    def may_rate_after(self, action: Action) -> bool:
        """A facilitator who rates alone has nobody else to ask again, and so may correct it."""
        if action.rerating == Action.Rerating.OPEN:
            return self.rates
        return action.is_finished and self.is_alone and self.access.can_facilitate

    def may_plan(self, action: Action | None) -> bool:
        return self.access.can_facilitate if action else self.access.can_contribute

    def may_report(self, action: Action | None) -> bool:
        return rights.may_update(self.access, action) if action else self.access.can_contribute
