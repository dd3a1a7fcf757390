"""The file as a whole."""

from functools import cached_property
from typing import Annotated, Any

from pydantic import Field

from apps.core import limits
from apps.exchange.studyfile.schema.parts import (
    PEOPLE,
    FactorWeights,
    Items,
    Log,
    Part,
    empty_dict,
    empty_list,
)
from apps.exchange.studyfile.schema.project import (
    Criterion,
    Expert,
    Member,
    Record,
    Scale,
    Settings,
)
from apps.exchange.studyfile.schema.structure import Foundation, Structure
from apps.exchange.studyfile.schema.worksheet import FailureMode
from apps.exchange.studyfile.values import (
    Flag,
    Key,
    Moment,
    Name,
    Ordinal,
    RequiredName,
    Text,
    at_most,
    number,
    one_of,
)
from apps.library import definitions
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.registry import worded_model
from apps.projects import models as projects
from apps.projects.numbering import HIGHEST_NUMBER
from apps.reuse import models as reuse
from apps.sensitivity.models import MAX_SCENARIOS

FORMAT = "fmea-study"


class Scenario(Part):
    name: RequiredName
    factor_weights: FactorWeights


class ChecklistAnswer(Part):
    checklist: Key
    question: Key
    answer: Annotated[str, one_of(reuse.ChecklistAnswer.Answer.values)]
    failure_mode: Key | None = None


class ReportChoice(Part):
    chapters_left_out: Log[Annotated[str, one_of(projects.Chapter.values)]] = empty_list()
    departments_left_out: Annotated[Items[Text], at_most(limits.FAILURE_MODES)] = empty_list()


class Round(Part):
    number: Ordinal
    scope: Annotated[str, one_of(projects.Round.Scope.values)] = "all"
    chosen: Annotated[Items[Key], at_most(limits.FAILURE_MODES)] = empty_list()
    opened_at: Moment | None = None
    revealed_at: Moment | None = None


class Signature(Part):
    name: RequiredName
    member: Key | None = None
    title: Name = ""
    certificate_number: Name = ""
    signed_at: Moment


class Revision(Part):
    number: Ordinal
    reason: Annotated[str, one_of(projects.Revision.Reason.values)] = "first"
    note: Text = ""
    opened_at: Moment | None = None
    approved_at: Moment | None = None
    signatures: Annotated[Items[Signature], at_most(PEOPLE)] = empty_list()
    study: dict[str, Any] | None = None
    result: dict[str, Any] | None = None


Criteria = Annotated[Items[Criterion], at_most(limits.CRITERIA)]
Members = Annotated[Items[Member], at_most(limits.MEMBERS)]


class StudyFile(Part):
    format: str
    version: int
    name: RequiredName
    source: Text = ""
    kind: Annotated[str, one_of(projects.Project.Kind.values)] = "workplace"
    site: Name = ""
    stage: Annotated[str, one_of(projects.Project.Stage.values)] = "discussion"
    anonymous: Flag = False
    archived: Flag = False
    record: Record = Field(default_factory=Record)
    settings: Settings = Field(default_factory=Settings)
    scale: Scale | None = None
    model: dict[str, Any] | None = None
    action_criteria: Criteria = empty_list()
    competence_criteria: Criteria = empty_list()
    experts: Annotated[Items[Expert], at_most(limits.EXPERTS)] = empty_list()
    members: Members
    participants: Members = empty_list()
    structure: Structure = Field(default_factory=Structure)
    failure_modes: Annotated[Items[FailureMode], at_most(limits.FAILURE_MODES)]
    retired_number: Annotated[int, number(0, HIGHEST_NUMBER, whole=True)] = 0
    rounds: Log[Round] = empty_list()
    scenarios: Annotated[Items[Scenario], at_most(MAX_SCENARIOS)] = empty_list()
    checklist_answers: Log[ChecklistAnswer] = empty_list()
    foundation: Foundation | None = None
    report: ReportChoice | None = None
    revisions: Log[Revision] = empty_list()
    images: dict[str, str] = empty_dict()
    files: dict[str, str] = empty_dict()

    @cached_property
    def warnings(self) -> list[str]:
        """What the parser passed over, each with its place."""
        return []

    @property
    def last_round_of_actions(self) -> int | None:
        """Where an action's ratings were given, unless its `scored_in_round` says otherwise."""
        return max((each.number for each in self.rounds if each.scope == "actions"), default=None)

    @property
    def people(self) -> list[Member]:
        return [*self.members, *self.participants]

    @property
    def own_definitions(self) -> dict[str, Any]:
        """The project's own scale, risk model and criteria, as its fields hold them."""
        names = ("scale", "model", "action_criteria", "competence_criteria")
        own = self.model_dump(include={*names}, exclude_unset=True)
        return {f"{name}_definition": own.get(name) or None for name in names}

    @property
    def worded_scale(self) -> definitions.WordedScale:
        own = self.own_definitions["scale_definition"]
        return definitions.worded_scale(self.settings.rating_scale, own, self.kind)

    @property
    def worded_model(self) -> WordedModel:
        own, settings = self.own_definitions, self.settings.model_dump()
        return worded_model(settings, own["scale_definition"], self.kind, own["model_definition"])

    @property
    def worded_action_criteria(self) -> tuple[definitions.Criterion, ...]:
        return definitions.action_criteria(self.own_definitions["action_criteria_definition"])

    @property
    def worded_competence_criteria(self) -> tuple[definitions.Criterion, ...]:
        return definitions.competence_criteria(
            self.own_definitions["competence_criteria_definition"]
        )

    @property
    def shortlist(self) -> set[str]:
        """The marked failure modes or, if none says yes or no, those that members compared."""
        if any(mode.shortlisted is not None for mode in self.failure_modes):
            return {mode.ref for mode in self.failure_modes if mode.shortlisted}
        return {
            ref
            for member in self.members
            for first, second, _term in member.failure_mode_comparisons
            for ref in (first, second)
        }
