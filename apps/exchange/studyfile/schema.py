"""The shape of a study file. Where a key matches a model's field, it has that field's name."""

from dataclasses import dataclass, field, make_dataclass
from datetime import datetime
from functools import cached_property
from math import comb
from typing import TYPE_CHECKING, Annotated, Any, Self, TypeVar

from pydantic import BaseModel, ConfigDict, Field, create_model, model_validator

from apps.actions import models as actions
from apps.core import limits
from apps.exchange.studyfile.values import (
    Amount,
    Answer,
    Comparison,
    Day,
    Flag,
    Key,
    Moment,
    Name,
    Notes,
    Ordinal,
    RequiredName,
    RequiredText,
    Sha256,
    Text,
    at_most,
    number,
    one_of,
    text,
)
from apps.library import definitions
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.factors import FACTORS
from apps.library.risk_models.registry import WORDED_MODELS, worded_model
from apps.projects import models as projects
from apps.projects.models.project import MAX_PRODUCT, MAX_THRESHOLD, MIN_ZETA
from apps.projects.models.structure import SYMBOL_LENGTH
from apps.projects.numbering import HIGHEST_NUMBER
from apps.reuse import models as reuse
from apps.scoring import inputs
from apps.scoring.scales import COMPARISON_SCALES
from apps.sensitivity.models import MAX_SCENARIOS

FORMAT = "fmea-study"
LONGEST_LOG = 1_000  # rounds, revisions and the like
PEOPLE = 2 * limits.MEMBERS

T = TypeVar("T")
Items = Annotated[list[T], Field(fail_fast=True)]
Log = Annotated[Items[T], at_most(LONGEST_LOG)]
ByMember = Annotated[dict[str, T], at_most(PEOPLE)]
ByCriterion = Annotated[dict[str, T], at_most(limits.CRITERIA)]
Comparisons = Annotated[Items[Comparison], at_most(comb(limits.CRITERIA, 2))]
Threshold = Annotated[float, number(0, MAX_THRESHOLD)]
FactorWeights = ByCriterion[Amount | None]
ScaleValue = Annotated[float, number(0, 1000)]


def _list() -> Any:
    return Field(default_factory=list)


def _dict() -> Any:
    return Field(default_factory=dict)


class Part(BaseModel):
    """Unknown keys are kept, for the parser to refuse or warn of."""

    model_config = ConfigDict(extra="allow", defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def null_means_absent(cls, data: Any) -> Any:
        if isinstance(data, dict):
            return {key: value for key, value in data.items() if value is not None}
        return data

    def pick(self, *names: str) -> dict[str, Any]:
        return {name: getattr(self, name) for name in names}


class Settings(Part):
    rating_scale: Key = inputs.Settings.rating_scale.key
    comparison_scale: Annotated[str, one_of(COMPARISON_SCALES)] = inputs.Settings.comparison_scale
    grey_bounds: Annotated[str, one_of(projects.Project.GreyBounds.values)] = (
        inputs.Settings.grey_bounds
    )
    zeta: Annotated[float, number(MIN_ZETA, 1)] = inputs.Settings.zeta
    rpn2_share: Annotated[float, number(0, 1)] = inputs.Settings.rpn2_share
    rpn1_threshold: Threshold = inputs.Settings.rpn1_threshold
    rpn3_threshold: Threshold = inputs.Settings.rpn3_threshold
    factor_weights: FactorWeights | None = None
    member_weighting: Annotated[str, one_of(projects.Project.MemberWeighting.values)] = (
        inputs.Settings.member_weighting
    )
    risk_model: Annotated[str, one_of(WORDED_MODELS)] = inputs.Settings.risk_model
    classic_threshold: Annotated[float, number(0, MAX_PRODUCT)] | None = None
    on_boundary: Annotated[str, one_of(projects.Project.OnBoundary.values)] = (
        inputs.Settings.on_boundary
    )
    fatal_severity: Annotated[int, number(1, 100, whole=True)] = inputs.Settings.fatal_severity


class Logo(Part):
    sha256: Sha256


class Person(Part):
    name: RequiredName
    role: Annotated[str, one_of(projects.RecordRole.values)]
    title: Name = ""
    certificate_number: Name = ""


class Record(Part):
    workplace: Name = ""
    address: Text = ""
    employer: Name = ""
    registration_number: Name = ""
    activity_code: Name = ""
    logo: Logo | None = None
    people: Annotated[Items[Person], at_most(limits.WORKPLACE_PEOPLE)] = _list()
    departments: Text = ""
    hazard_class: Annotated[str, one_of(["", *projects.Project.HazardClass.values])] = ""
    company: Name = ""
    subject: Name = ""
    customer: Name = ""
    programme: Name = ""
    fmea_number: Name = ""
    responsible: Name = ""
    started_on: Day | None = None
    key_date: Day | None = None
    revised_on: Day | None = None
    assessed_on: Day | None = None
    valid_until: Day | None = None


class Level(Part):
    key: Key
    value: Annotated[float, number(1, 1000)]
    triangle: Annotated[Items[ScaleValue], at_most(3)]
    label: Name = ""
    descriptions: ByCriterion[Text] = _dict()


class Scale(Part):
    name: RequiredName
    levels: Annotated[Items[Level], at_most(limits.SCALE_LEVELS)]
    flag_from: ScaleValue
    dispute_gap: ScaleValue


class Criterion(Part):
    key: Key
    name: Name = ""
    question: Text = ""
    answers: Annotated[Items[Text], at_most(5)] = _list()


class Expert(Part):
    name: RequiredName
    competence_comparisons: Comparisons = _list()


class Member(Part):
    id: Key
    name: RequiredName
    role: Annotated[str, one_of(projects.Member.Role.values)] = "member"
    title: Name = ""
    certificate_number: Name = ""
    approver: Flag = False
    weight: Amount | None = None
    competence: ByCriterion[Annotated[int, number(1, 5, whole=True)] | None] = _dict()
    competence_answers: Annotated[dict[Key, Answer], at_most(LONGEST_LOG)] = _dict()
    factor_comparisons: Comparisons = _list()
    action_comparisons: Comparisons = _list()
    failure_mode_comparisons: Log[Comparison] = _list()

    @model_validator(mode="after")
    def null_scores_are_absent(self) -> Self:
        self.competence = {key: score for key, score in self.competence.items() if score}
        return self


# Which factors and levels a rating may hold is checked against the study's risk model.
_Factors: Any = make_dataclass(
    "_Factors", [(key, Any, field(default=None)) for key in FACTORS], slots=True
)


@dataclass(slots=True)  # a file can hold millions
class Levels(_Factors):
    __pydantic_config__ = ConfigDict(extra="forbid")

    note: Text | None = None
    from_paper: Flag | None = None


@dataclass(slots=True)
class RoundRating(Levels):
    round: Ordinal | None = None


@dataclass(slots=True)
class Rating(RoundRating):
    earlier: Log[RoundRating] | None = None


@dataclass(slots=True)
class AgreedRating(Levels):
    agreed_at: Moment | None = None


@dataclass(slots=True)
class EndedAgreement(AgreedRating):
    ended_at: Moment | None = None


class Photo(Part):
    sha256: Sha256
    caption: Name = ""


Photos = Annotated[Items[Photo], at_most(limits.PHOTOS_PER_SUBJECT)]
CheckMonths = Annotated[int, number(1, actions.MAX_CHECK_PERIOD_MONTHS, whole=True)]
CheckPeriod = Annotated[int, number(1, actions.MAX_CHECK_PERIOD_DAYS, whole=True)]


class Document(Part):
    sha256: Sha256
    name: RequiredName


class EarlierRatingsAfter(Part):
    ratings: ByMember[Levels | None]
    revealed_at: Moment | None = None


class EarlierScores(Part):
    member: Key
    scores: ByCriterion[Any]
    round: Ordinal | None = None
    from_paper: Flag = False


class Action(Part):
    text: RequiredText
    ratings: ByMember[ByCriterion[Any] | None] = _dict()
    ratings_from_paper: Log[Key] = _list()
    scored_in_round: ByMember[Ordinal | None] = _dict()
    earlier_ratings: Annotated[Items[EarlierScores], at_most(LONGEST_LOG * PEOPLE)] = _list()
    control: Annotated[str, one_of(["", *actions.Action.Control.values])] = ""
    kind: Annotated[str, one_of(["", *actions.Action.Kind.values])] = ""
    owner: Key | None = None
    owner_name: Name = ""
    start_on: Day | None = None
    due_on: Day | None = None
    status: Annotated[str, one_of(actions.Action.Status.values)] = "open"
    done_on: Day | None = None
    drop_reason: Text = ""
    precaution: Text = ""
    notes: Notes = ""
    next_check_on: Day | None = None
    check_every_days: CheckPeriod | None = None
    check_every_months: CheckMonths | None = None
    check_day: Annotated[int, number(29, 31, whole=True)] | None = None
    group: Ordinal | None = None
    documents: Annotated[Items[Document], at_most(limits.PDFS_PER_ACTION)] = _list()
    photos: Photos = _list()
    rerating: Annotated[str, one_of(["", *actions.Action.Rerating.values])] = ""
    ratings_after: ByMember[Levels | None] = _dict()
    earlier_ratings_after: Log[EarlierRatingsAfter] = _list()
    finished_at: Moment | None = None
    revealed_at: Moment | None = None

    @model_validator(mode="after")
    def given_ratings_are_revealed(self) -> Self:
        if self.ratings_after and not self.rerating:
            self.rerating = actions.Action.Rerating.REVEALED.value
        return self

    @property
    def revealed_ratings_after(self) -> dict[str, Levels | None]:
        return self.ratings_after if self.rerating == actions.Action.Rerating.REVEALED else {}


class Comment(Part):
    text: RequiredText
    author: Key | None = None
    author_name: Name = ""
    created_at: Moment | None = None


class Acceptance(Part):
    accepted_by: RequiredName
    reason: RequiredText
    accepted_on: Day
    until: Day
    given_at: Moment | None = None
    followed_at: Moment | None = None


class Incident(Part):
    happened_on: Day
    text: RequiredText
    cause: Text = ""
    harm: Any = None
    ranked_then: Annotated[str, one_of(actions.LinkedIncident.Ranking.values)]
    severity_then: ScaleValue | None = None
    review_needed: Flag = False


def _text_field(name: str) -> tuple[Any, Any]:
    column: Any = projects.FailureMode._meta.get_field(name)
    kind = Annotated[str, text(column.max_length, required=not column.blank)]
    return kind, "" if column.blank else ...


if TYPE_CHECKING:

    class _Texts(Part):
        ref: str
        item: str
        name: str
        notes: str

else:
    _fields = {name: _text_field(name) for name in projects.FailureMode.TEXT_FIELDS}
    _Texts = create_model("_Texts", __base__=Part, **_fields)


class FailureMode(_Texts):
    identity: Annotated[str, text(2 * limits.KEY_LENGTH)] = ""
    failure: Key | None = None
    work_element: Key | None = None
    work_function: Key | None = None
    shortlisted: Flag | None = None
    proposed_by: Key | None = None
    ratings: ByMember[Rating | None] = _dict()
    agreed: AgreedRating | None = None
    earlier_agreed: Log[EndedAgreement] = _list()
    actions: Annotated[Items[Action], at_most(limits.ACTIONS_PER_FAILURE_MODE)] = _list()
    photos: Photos = _list()
    comments: Items[Comment] = _list()
    acceptances: Items[Acceptance] = _list()
    incidents: Annotated[Items[Incident], at_most(limits.INCIDENTS_PER_FAILURE_MODE)] = _list()

    @property
    def agreed_ratings(self) -> list[tuple[AgreedRating, datetime | None]]:
        """The oldest first, each with its end."""
        ended: Any = [(each, each.ended_at) for each in self.earlier_agreed]
        return [*ended, (self.agreed, None)] if self.agreed else ended


class Symbol(Part):
    symbol: Annotated[str, text(SYMBOL_LENGTH, required=True)]
    meaning: Name = ""


class Element(Part):
    id: Key
    level: Annotated[str, one_of(projects.Element.Level.values)]
    parent: Key | None = None
    number: Annotated[str, text(limits.KEY_LENGTH)] = ""
    name: RequiredText
    kind: Annotated[str, one_of(["", *projects.Element.Kind.values])] = ""


class Function(Part):
    id: Key
    element: Key
    text: RequiredText
    requirement: Text = ""
    characteristic: Text = ""
    symbol: Name = ""


class Failure(Part):
    id: Key
    function: Key
    name: RequiredText
    effect: Text = ""


class ControlLine(Part):
    id: Key
    function: Key
    measured_with: Text = ""
    sample_size: Text = ""
    frequency: Text = ""
    method: Text = ""
    reaction: Text = ""


Nodes = Annotated[Items[T], at_most(limits.STRUCTURE_PARTS)]


class Structure(Part):
    symbols: Annotated[Items[Symbol], at_most(limits.SPECIAL_SYMBOLS)] = _list()
    elements: Nodes[Element] = _list()
    functions: Nodes[Function] = _list()
    failures: Nodes[Failure] = _list()
    control_plan: Nodes[ControlLine] = _list()


class Scenario(Part):
    name: RequiredName
    factor_weights: FactorWeights


class ChecklistAnswer(Part):
    checklist: Key
    question: Key
    answer: Annotated[str, one_of(reuse.ChecklistAnswer.Answer.values)]
    failure_mode: Key | None = None


SourceKey = Annotated[str, text(limits.NAME_LENGTH, required=True)]
ByAspect = Annotated[dict[Key, Text], at_most(LONGEST_LOG)]


class Source(Part):
    kind: Annotated[str, one_of(reuse.Source.KINDS)]
    key: SourceKey
    failure_mode: Key | None = None
    node: Key | None = None
    taken: ByAspect = _dict()
    order: Nodes[SourceKey] = _list()
    declined: ByAspect = _dict()
    is_removed: Flag = False
    rated_in: Ordinal | None = None


class Foundation(Part):
    revision: Ordinal
    approved_at: Moment
    reviewed: Ordinal
    sources: Items[Source] = _list()


class ReportChoice(Part):
    chapters_left_out: Log[Annotated[str, one_of(projects.Chapter.values)]] = _list()
    departments_left_out: Annotated[Items[Text], at_most(limits.FAILURE_MODES)] = _list()


class Round(Part):
    number: Ordinal
    scope: Annotated[str, one_of(projects.Round.Scope.values)] = "all"
    chosen: Annotated[Items[Key], at_most(limits.FAILURE_MODES)] = _list()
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
    signatures: Annotated[Items[Signature], at_most(PEOPLE)] = _list()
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
    action_criteria: Criteria = _list()
    competence_criteria: Criteria = _list()
    experts: Annotated[Items[Expert], at_most(limits.EXPERTS)] = _list()
    members: Members
    participants: Members = _list()
    structure: Structure = Field(default_factory=Structure)
    failure_modes: Annotated[Items[FailureMode], at_most(limits.FAILURE_MODES)]
    retired_number: Annotated[int, number(0, HIGHEST_NUMBER, whole=True)] = 0
    rounds: Log[Round] = _list()
    scenarios: Annotated[Items[Scenario], at_most(MAX_SCENARIOS)] = _list()
    checklist_answers: Log[ChecklistAnswer] = _list()
    foundation: Foundation | None = None
    report: ReportChoice | None = None
    revisions: Log[Revision] = _list()
    images: dict[str, str] = _dict()
    files: dict[str, str] = _dict()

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
