"""Which failure modes crossed a threshold because of a change to something else.

Today's ratings are scored again with the earlier bounds and weights. A failure mode that
would then have stayed where it was did not move by its own doing.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypedDict

import numpy as np

from apps.scoring.engine import Evaluation
from apps.scoring.inputs import Bools
from apps.scoring.methods import METHODS
from apps.scoring.panel import Panel, complete
from apps.scoring.ranking import TOLERANCE, act_now

_REASONS = {
    "delta_min": "bounds",
    "delta_max": "bounds",
    "member_weights": "member_weights",
    "factor_weights": "factor_weights",
    "action_weights": "action_weights",
}


class Baseline(TypedDict):
    """What must be remembered of a result to explain the next one. Plain JSON."""

    frame: list[object]
    members: dict[str, dict[str, float | list[float]]]
    """Panel field -> member key -> value."""
    rated: list[int]
    act_now: dict[str, list[int]]


@dataclass(frozen=True)
class Move:
    row: int
    score: str
    """Which threshold was crossed: that of rpn1 or of rpn3."""
    to_act_now: bool


@dataclass(frozen=True)
class Crossings:
    moves: Sequence[Move] = ()
    reasons: Sequence[str] = ()
    """Any of bounds, member_weights, factor_weights and action_weights."""
    stretching_rows: Sequence[int] = ()
    """Rows rated outside the earlier bounds."""


def take_baseline(evaluation: Evaluation, row_ids: Sequence[int]) -> Baseline:
    """`row_ids` recognise a failure mode again after renaming or reordering."""
    panel, ids = evaluation.panel, np.array(row_ids, dtype=np.int64)
    keys = [member.key for member in evaluation.study.members]
    members = {
        name: dict(zip(keys, getattr(panel, name).tolist(), strict=True)) for name in _REASONS
    }
    for key, counted in zip(keys, panel.counts, strict=True):
        if not counted.any():
            del members["delta_min"][key], members["delta_max"][key]
    return {
        "frame": _frame(evaluation),
        "members": members,
        "rated": ids[panel.rated].tolist(),
        "act_now": {key: ids[urgent].tolist() for key, urgent in urgent_today(evaluation).items()},
    }


def urgent_today(evaluation: Evaluation, panel: Panel | None = None) -> dict[str, Bools]:
    """By threshold: the ratings that stand, under the bounds and weights of `panel` or today's."""
    ratings = evaluation.standings.today.ratings
    standing = replace(panel or evaluation.panel, ratings=ratings, counts=complete(ratings))
    return {
        key: act_now(METHODS[key].function(standing).scores, threshold)
        for key, threshold in evaluation.study.settings.thresholds.items()
    }


def is_comparable(baseline: Baseline, evaluation: Evaluation) -> bool:
    """False once the scale or the kind of bounds has changed: every score is then new."""
    return baseline["frame"] == _frame(evaluation)


def find_crossings(baseline: Baseline, evaluation: Evaluation, row_ids: Sequence[int]) -> Crossings:
    if not is_comparable(baseline, evaluation):
        return Crossings()
    panel = evaluation.panel
    earlier = _earlier_panel(baseline, evaluation)
    reasons = {
        reason: None
        for name, reason in _REASONS.items()
        if not np.allclose(getattr(earlier, name), getattr(panel, name), rtol=0, atol=TOLERANCE)
    }
    if not reasons:
        return Crossings()

    ids = np.array(row_ids, dtype=np.int64)
    known = np.isin(ids, baseline["rated"]) & panel.rated & earlier.rated
    moves = []
    would_be = urgent_today(evaluation, earlier)
    for key, now in urgent_today(evaluation).items():
        was = np.isin(ids, baseline["act_now"][key])
        moved = np.flatnonzero(known & (was != now) & (was == would_be[key]))
        moves += [Move(row, key, bool(now[row])) for row in moved.tolist()]
    if not moves:
        return Crossings()
    return Crossings(moves, list(reasons), _stretching_rows(earlier, evaluation))


def _frame(evaluation: Evaluation) -> list[object]:
    settings = evaluation.study.settings
    return [settings.grey_bounds, *(level.value for level in settings.rating_scale.levels)]


def _earlier_panel(baseline: Baseline, evaluation: Evaluation) -> Panel:
    """A member who has joined since had no say then, and keeps today's other values."""
    fields = {name: getattr(evaluation.panel, name).copy() for name in _REASONS}
    fields["member_weights"][:] = 0
    for name, values in fields.items():
        for index, member in enumerate(evaluation.study.members):
            value = baseline["members"][name].get(member.key)
            if value is not None and np.shape(value) == values.shape[1:]:
                values[index] = value
    return replace(evaluation.panel, **fields)


def _stretching_rows(earlier: Panel, evaluation: Evaluation) -> list[int]:
    panel, delta = evaluation.panel, evaluation.outcomes["rpn1"].tables["delta"]
    above = delta > earlier.delta_max[:, None, None]
    lowered = panel.delta_min < earlier.delta_min
    below = (delta < earlier.delta_min[:, None, None]) & lowered[:, None, None]
    return np.flatnonzero(((above | below).any(axis=-1) & panel.counts).any(axis=0)).tolist()
