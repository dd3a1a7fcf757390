"""Failure modes, with their ratings and actions."""

from dataclasses import dataclass, field, make_dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import ConfigDict, create_model, model_validator

from apps.actions import models as actions
from apps.core import limits
from apps.exchange.studyfile.schema.parts import (
    LONGEST_LOG,
    PEOPLE,
    ByCriterion,
    ByMember,
    Items,
    Log,
    Part,
    ScaleValue,
    empty_dict,
    empty_list,
)
from apps.exchange.studyfile.values import (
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
from apps.library.risk_models.factors import FACTORS
from apps.projects import models as projects
from apps.scoring import inputs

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
    severity_only: Flag | None = None


@dataclass(slots=True)
class Rating(RoundRating):
    earlier: Log[RoundRating] | None = None


@dataclass(slots=True)
class AgreedRating(Levels):
    agreed_at: Moment | None = None
    severity_only: Flag | None = None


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
    ratings: ByMember[ByCriterion[Any] | None] = empty_dict()
    ratings_from_paper: Log[Key] = empty_list()
    scored_in_round: ByMember[Ordinal | None] = empty_dict()
    earlier_ratings: Annotated[Items[EarlierScores], at_most(LONGEST_LOG * PEOPLE)] = empty_list()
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
    documents: Annotated[Items[Document], at_most(limits.PDFS_PER_ACTION)] = empty_list()
    photos: Photos = empty_list()
    rerating: Annotated[str, one_of(["", *actions.Action.Rerating.values])] = ""
    ratings_after: ByMember[Levels | None] = empty_dict()
    earlier_ratings_after: Log[EarlierRatingsAfter] = empty_list()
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


class AcceptedRisk(Part):
    levels: dict[Annotated[str, one_of(list(FACTORS))], ScaleValue] = empty_dict()
    team: dict[Annotated[str, one_of(list(FACTORS))], ScaleValue] | None = None
    digest: Key | None = None
    flagged: Flag = False


class Acceptance(Part):
    accepted_by: RequiredName
    reason: RequiredText
    accepted_on: Day
    until: Day
    given_at: Moment | None = None
    followed_at: Moment | None = None
    given_for: AcceptedRisk | None = None

    @property
    def accepted_risk(self) -> inputs.AcceptedRisk | None:
        if (risk := self.given_for) is None:
            return None
        accepted: inputs.AcceptedRisk = {"levels": risk.levels, "flagged": risk.flagged}
        if risk.team and risk.digest:
            accepted["team"], accepted["digest"] = risk.team, risk.digest
        return accepted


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
    joined_at: Moment | None = None
    shortlisted: Flag | None = None
    proposed_by: Key | None = None
    ratings: ByMember[Rating | None] = empty_dict()
    agreed: AgreedRating | None = None
    earlier_agreed: Log[EndedAgreement] = empty_list()
    actions: Annotated[Items[Action], at_most(limits.ACTIONS_PER_FAILURE_MODE)] = empty_list()
    photos: Photos = empty_list()
    comments: Items[Comment] = empty_list()
    acceptances: Items[Acceptance] = empty_list()
    incidents: Annotated[Items[Incident], at_most(limits.INCIDENTS_PER_FAILURE_MODE)] = empty_list()

    @property
    def agreed_ratings(self) -> list[tuple[AgreedRating, datetime | None]]:
        """The oldest first, each with its end."""
        ended: Any = [(each, each.ended_at) for each in self.earlier_agreed]
        return [*ended, (self.agreed, None)] if self.agreed else ended
