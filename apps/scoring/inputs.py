"""What the methods take. Callers validate; these types only hold."""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, NotRequired, TypedDict

import numpy as np
from numpy.typing import NDArray

from apps.scoring.scales import (
    ACTION_CRITERIA,
    COMPETENCE_CRITERIA,
    RATING_SCALES,
    Band,
    Factor,
    RatingScale,
)

if TYPE_CHECKING:
    from apps.scoring.risk_models.base import RiskModel

Floats = NDArray[np.float64]
Ints = NDArray[np.integer]
Bools = NDArray[np.bool_]

Comparison = tuple[str, str, str]
"""(a, b, term): a matters more than b by that term of the comparison scale."""

MISSING = 0
"""The level position of a factor that was not rated."""

GREY_BOUNDS = ("published", "observed", "scale")


@dataclass(frozen=True)
class OwnModel:
    """What a project has changed of a model that brings its own levels and cuts."""

    factors: tuple[Factor, ...] = ()
    bands: tuple[Band, ...] = ()
    flag_from: float | None = None


@dataclass(frozen=True)
class Settings:
    rating_scale: RatingScale = RATING_SCALES["ten_point"]
    comparison_scale: str = "buckley"
    grey_bounds: str = "published"
    zeta: float = 0.5
    rpn2_share: float = 0.05
    rpn1_threshold: float = 0.6
    rpn3_threshold: float = 0.6
    factor_weights: Mapping[str, float] | None = None
    """By factor key. Replaces the compared weights."""
    member_weighting: str = "auto"
    risk_model: str = "hybrid"
    classic_threshold: float | None = None
    """By default a tenth of the greatest product."""
    on_boundary: str = "higher"
    """The band of a Fine-Kinney score that lies exactly on a cut."""
    fatal_severity: int = 15
    """Which Fine-Kinney severity is worded as one death. It changes no score."""
    own: OwnModel = OwnModel()

    @cached_property
    def model(self) -> "RiskModel":
        from apps.scoring.risk_models import RISK_MODELS  # the models are built on this module

        return RISK_MODELS[self.risk_model](self)

    @property
    def thresholds(self) -> dict[str, float]:
        return {"rpn1": self.rpn1_threshold, "rpn3": self.rpn3_threshold}


@dataclass(frozen=True)
class Member:
    key: str
    weight: float | None = None
    competence: Mapping[str, float | None] | None = None
    factor_comparisons: Sequence[Comparison] = ()
    action_comparisons: Sequence[Comparison] = ()
    failure_mode_comparisons: Sequence[Comparison] = ()
    """Between the refs of shortlisted failure modes."""
    failed_test: bool = field(default=False, repr=False)
    """Says why a competence score is missing. It changes no figure."""


@dataclass(frozen=True, eq=False)
class Actions:
    rows: Ints
    """(actions,): the row of each action's failure mode."""
    scores: Floats
    """(members, actions, criteria), NaN where not scored."""
    ratings_after: Ints
    """(members, actions, factors): level positions, MISSING where not rated."""
    dropped: Bools
    """(actions,): a dropped action is scored but never speaks for its failure mode."""

    @classmethod
    def blank(
        cls, members: int, rows: Sequence[int] | Ints, criteria: int, factors: int = 3
    ) -> "Actions":
        """Actions on the given rows that nobody has scored yet, to be filled in."""
        return cls(
            rows=np.asarray(rows, dtype=np.intp),
            scores=np.full((members, len(rows), criteria), np.nan),
            ratings_after=blank_ratings(members, len(rows), factors),
            dropped=np.zeros(len(rows), dtype=bool),
        )


@dataclass(frozen=True, eq=False)
class RoundRatings:
    """What was answered in one round. The arrays run side by side, a rating to each place."""

    revealed_at: datetime | None
    """None counts as straight after the round before."""
    members: Ints
    rows: Ints
    levels: Ints
    """(ratings, factors)"""
    severity_only: Bools
    """The severity was given on another cause of the failure mode, and the rest is a copy."""


@dataclass(frozen=True, eq=False)
class EarlierRerating:
    """Ratings after an action that were revealed before its team was asked anew."""

    action: int
    revealed_at: datetime
    ratings: Ints
    """(members, factors)"""


class AcceptedRisk(TypedDict):
    """A standing as it was when it was accepted."""

    levels: dict[str, float]
    """By factor, the raters' mean position, which no weight moves. Empty if it was unrated."""
    flagged: bool
    team: NotRequired[dict[str, float]]
    """The team's values. A weighted mean or a median can rise while the plain mean does not."""
    digest: NotRequired[str]
    """Of the ratings. While it is the same, only weights can have moved the team's values."""


@dataclass(frozen=True)
class Acceptance:
    row: int
    given_at: datetime
    followed_at: datetime | None = None
    """When an action was last added to the row."""
    given_for: AcceptedRisk | None = None


@dataclass(frozen=True)
class AgreedRating:
    """One rating that stands in for every member's on its row."""

    row: int
    levels: Sequence[int]
    agreed_at: datetime
    ended_at: datetime | None = None
    siblings: Sequence[int] = ()
    """The rows of its shared failure mode, which take its severity. Its own may be among them."""
    severity_only: bool = False
    """As in `RoundRatings`."""

    def holds_at(self, moment: datetime) -> bool:
        return self.agreed_at <= moment and (self.ended_at is None or moment < self.ended_at)

    def holds_just_before(self, moment: datetime) -> bool:
        return self.agreed_at < moment and (self.ended_at is None or moment <= self.ended_at)


def siblings_of(failures: Sequence[Hashable]) -> list[Sequence[int]]:
    """From each row's shared failure mode, if it has one, to the rows of that."""
    rows = defaultdict(list)
    for row, failure in enumerate(failures):
        if failure:
            rows[failure].append(row)
    return [rows.get(failure, ()) for failure in failures]


def by_sibling(agreed: Sequence[AgreedRating]) -> dict[int, list[AgreedRating]]:
    """By row: those that were agreed for the other causes of its failure mode."""
    found = defaultdict(list)
    for each in agreed:
        for row in each.siblings:
            if row != each.row:
                found[row].append(each)
    return dict(found)


def with_severity(own: Ints, severity: int, level: int, overruled: Ints) -> Ints:
    """One row's (members, factors) with the level that was agreed for a sibling.

    `overruled` is each member's severity on that sibling. The team has not settled a graver one
    that it never saw there, so such a severity is not lowered.
    """
    given, ratings = own[:, severity], own.copy()
    shared = np.where(given > overruled, np.maximum(given, level), level)
    ratings[:, severity] = np.where(given == MISSING, MISSING, shared)
    return ratings


def with_agreed(own: Ints, agreed: Sequence[AgreedRating], severity: int) -> Ints:
    """`severity` is that factor's place."""
    if not agreed:
        return own
    ratings, rows = own.copy(), [each.row for each in agreed]
    reaching = by_sibling(agreed)
    for row in reaching.keys() - rows:
        level = max(each.levels[severity] for each in reaching[row])
        overruled = own[:, [each.row for each in reaching[row]], severity].max(axis=1)
        ratings[:, row] = with_severity(own[:, row], severity, level, overruled)
    ratings[:, rows] = [each.levels for each in agreed]
    return ratings


@dataclass(frozen=True, eq=False)
class History:
    """When things happened, which decides what stands today."""

    rounds: Sequence[RoundRatings] = ()
    finished_at: Mapping[int, datetime] = field(default_factory=dict)
    """By action, for those that are done."""
    revealed_at: Mapping[int, datetime] = field(default_factory=dict)
    """By action: the moment of its `ratings_after`."""
    earlier_reratings: Sequence[EarlierRerating] = ()
    acceptances: Sequence[Acceptance] = ()
    agreed: Sequence[AgreedRating] = ()
    joined_at: Mapping[int, datetime] = field(default_factory=dict)
    """By row, for those that came to their siblings when a severity had been agreed."""

    @property
    def agreed_today(self) -> list[AgreedRating]:
        return [each for each in self.agreed if each.ended_at is None]

    def latest_ratings(self, shape: tuple[int, ...], *, before: int | None = None) -> Ints:
        """Each member's newest rating of each row, in the rounds before the one with that place."""
        ratings = blank_ratings(*shape)
        for each in self.rounds[:before]:
            ratings[each.members, each.rows] = each.levels
        return ratings


@dataclass(frozen=True, eq=False)
class Study:
    settings: Settings
    members: Sequence[Member]
    refs: Sequence[str]
    """One for each failure mode; its index is the failure mode's row."""
    ratings: Ints
    """(members, rows, factors): level positions, MISSING where not rated."""
    actions: Actions
    experts: Sequence[Sequence[Comparison]] = ()
    """Each expert's comparisons of the competence criteria."""
    shortlist: Sequence[str] = ()
    """Refs for AHP-RPN. When empty, those that the members compared."""
    action_criteria: Sequence[str] = ACTION_CRITERIA
    competence_criteria: Sequence[str] = COMPETENCE_CRITERIA
    history: History = History()
    """Without one, `ratings` stand."""

    @cached_property
    def counted_ratings(self) -> Ints:
        """What the methods take: the members' own, except where an agreed rating reaches."""
        return with_agreed(self.ratings, self.history.agreed_today, self.settings.model.severity)

    @property
    def flagged(self) -> Bools:
        """An agreed rating can raise a flag, but takes none away."""
        model = self.settings.model
        return model.flagged(self.ratings) | model.flagged(self.counted_ratings)


def blank_ratings(members: int, rows: int, factors: int = 3) -> Ints:
    return np.full((members, rows, factors), MISSING, dtype=np.int16)
