"""A project's settings, record and team."""

from typing import Annotated, Self

from pydantic import model_validator

from apps.core import limits
from apps.exchange.studyfile.schema.parts import (
    LONGEST_LOG,
    ByCriterion,
    Comparisons,
    FactorWeights,
    Items,
    Log,
    Part,
    ScaleValue,
    Threshold,
    empty_dict,
    empty_list,
)
from apps.exchange.studyfile.values import (
    Amount,
    Answer,
    Comparison,
    Day,
    Flag,
    Key,
    Name,
    RequiredName,
    Sha256,
    Text,
    at_most,
    number,
    one_of,
)
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects import models as projects
from apps.projects.models.project import MAX_PRODUCT, MIN_ZETA
from apps.scoring import inputs
from apps.scoring.scales import COMPARISON_SCALES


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
    people: Annotated[Items[Person], at_most(limits.WORKPLACE_PEOPLE)] = empty_list()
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
    descriptions: ByCriterion[Text] = empty_dict()


class Scale(Part):
    name: RequiredName
    levels: Annotated[Items[Level], at_most(limits.SCALE_LEVELS)]
    flag_from: ScaleValue
    dispute_gap: ScaleValue


class Criterion(Part):
    key: Key
    name: Name = ""
    question: Text = ""
    answers: Annotated[Items[Text], at_most(5)] = empty_list()


class Expert(Part):
    name: RequiredName
    competence_comparisons: Comparisons = empty_list()


class Member(Part):
    id: Key
    name: RequiredName
    role: Annotated[str, one_of(projects.Member.Role.values)] = "member"
    title: Name = ""
    certificate_number: Name = ""
    approver: Flag = False
    weight: Amount | None = None
    competence: ByCriterion[Annotated[int, number(1, 5, whole=True)] | None] = empty_dict()
    competence_answers: Annotated[dict[Key, Answer], at_most(LONGEST_LOG)] = empty_dict()
    factor_comparisons: Comparisons = empty_list()
    action_comparisons: Comparisons = empty_list()
    failure_mode_comparisons: Log[Comparison] = empty_list()

    @model_validator(mode="after")
    def null_scores_are_absent(self) -> Self:
        self.competence = {key: score for key, score in self.competence.items() if score}
        return self
