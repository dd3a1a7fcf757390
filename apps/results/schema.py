"""The shape of the result document. It is plain JSON, and unrounded."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

Priority = Literal["act_now", "planned", "unrated"]


class ActionResult(TypedDict):
    id: NotRequired[int]
    text: str
    dropped: bool
    rpn2: float | None
    rpn3: float | None
    rpn1_after: float | None
    rpn3_after: float | None
    priority_after: Priority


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


class Document(TypedDict):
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
