"""The shape of the result document. It is plain JSON, and unrounded."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

Priority = Literal["act_now", "planned", "unrated"]
Direction = Literal["better", "same", "worse"]


class Ranking(TypedDict):
    """What the project's risk model makes of the latest round. Each is None if it is unrated."""

    score: float | str | None
    rank: int | None
    band: str | None


class Risk(TypedDict):
    """What one judgement of a failure mode comes to."""

    score: float | str | None
    band: str | None
    priority: Priority
    figures: dict[str, float | None]
    """By method: what the score is made of."""
    team: dict[str, float | None]
    """By factor: the team's values."""
    raters: int
    """How many it rests on."""
    team_size: int


class Today(Risk):
    """The newest revealed judgement: a round, an agreed rating, or those after an action."""

    place: int
    """From 1, the worst today first."""
    after_action: bool
    change: Direction | None
    """Of the score since the latest round, if an action has been rated since."""
    raised: bool
    """This judgement made it "act now", or flagged it."""


class AcceptanceResult(TypedDict):
    id: NotRequired[int]
    lapsed: bool
    """The risk has become graver since."""
    awaits_decision: bool
    """It has lapsed, the failure mode is still worse, and no action has been added since."""


class ActionResult(TypedDict):
    id: NotRequired[int]
    text: str
    dropped: bool
    rpn2: float | None
    rpn3: float | None
    rpn1_after: float | None
    rpn3_after: float | None
    priority_after: Priority
    burden: NotRequired[float | None]
    # For an action that is done, or that has a forecast.
    before: NotRequired[Risk]
    after: NotRequired[Risk]
    change: NotRequired[Direction | None]
    stands: NotRequired[bool]
    """Its ratings after are the failure mode's standing."""
    superseded: NotRequired[bool]
    """A round has judged the failure mode since the action was done."""


class FailureModeResult(TypedDict):
    id: NotRequired[int]
    ref: str
    name: str
    item: str
    scores: dict[str, Any]
    """By method key: a number, a letter for action priority, or None."""
    ranks: dict[str, int | None]
    priority: Priority
    act_now: dict[str, bool]
    flagged: bool
    disputed: bool
    team: dict[str, float | None]
    actions: list[ActionResult]
    # What release 1.0 froze lacks these until apps.results.frozen has read it.
    risk: NotRequired[Ranking]
    overlooked: NotRequired[bool]
    """Today its action priority is high, yet the risk model does not call it "act now"."""
    agreed: NotRequired[bool]
    """One agreed rating stands in for the members' own."""
    place: NotRequired[int]
    """From 1, in the order of work. The unrated come last."""
    today: NotRequired[Today]
    acceptances: NotRequired[list[AcceptanceResult]]


class CriterionWeights(TypedDict):
    members: dict[str, dict[str, float]]
    """Member id -> criterion -> weight."""
    team: dict[str, float]
    """The member-weighted mean of the above."""
    consistency: dict[str, float | None]
    """Member id -> consistency ratio; None while answers are missing."""


class Weights(TypedDict):
    member_basis: str
    """One of direct, competence and equal."""
    competence: dict[str, float]
    factor: CriterionWeights
    action: CriterionWeights
    pooled: dict[str, dict[str, float]]
    """Method key -> factor -> weight."""
    shortlist: dict[str, float]
    """Ref -> AHP priority."""


class Agreement(TypedDict):
    kendalls_w: float | None
    rated_by_all: int


class Counts(TypedDict):
    failure_modes: int
    act_now: int
    planned: int
    unrated: int
    act_now_rpn1: int
    flagged: int
    disputed: int
    overlooked: NotRequired[int]
    act_now_today: NotRequired[int]
    rated_again: NotRequired[int]
    """Those whose standing is a rating after an action."""
    partly_rated: NotRequired[int]
    """Those whose standing rests on only some of the raters."""
    bands_today: NotRequired[dict[str, int]]
    """By the key of each of the risk model's bands."""


class MethodSettings(TypedDict):
    rating_scale: str
    comparison_scale: str
    grey_bounds: str
    zeta: float
    rpn2_share: float
    flag_from: float


class Names(TypedDict):
    members: dict[str, str]
    experts: list[str]
    criteria: dict[str, str]
    """Only those that the project names itself."""


class Named(TypedDict):
    id: int
    ref: str
    name: str


class Move(Named):
    score: str
    to_act_now: bool


class Crossings(TypedDict):
    """Failure modes that crossed a threshold because something else changed."""

    version: int
    reasons: list[str]
    stretched_by: list[Named]
    moves: list[Move]


class StudyResult(TypedDict):
    risk_model: NotRequired[str]
    member_weights: dict[str, float]
    failure_modes: list[FailureModeResult]
    warnings: list[str]
    warning_details: list[dict[str, Any]]
    thresholds: dict[str, float]
    settings: MethodSettings
    weights: Weights
    agreement: Agreement
    counts: Counts
    names: Names
    # Only in a stored project's result, as are the ids above.
    crossings: NotRequired[Crossings]
    version: NotRequired[int]
    current: NotRequired[bool]
