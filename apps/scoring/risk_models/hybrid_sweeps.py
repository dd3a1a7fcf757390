"""Turn one setting through its range, and find how far the answers hold."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from apps.scoring.inputs import Bools, Floats, Ints
from apps.scoring.methods import METHODS
from apps.scoring.panel import Panel
from apps.scoring.ranking import TOLERANCE
from apps.scoring.scales import FACTORS
from apps.scoring.sensitivity.reading import Gauge, Reading

# Kutlu and Ekmekçioğlu's four cases.
PUBLISHED_SCENARIOS = (
    {"O": 0.2, "S": 0.6, "D": 0.2},
    {"O": 0.25, "S": 0.5, "D": 0.25},
    {"O": 0.3, "S": 0.4, "D": 0.3},
    {"O": 0.2, "S": 0.4, "D": 0.4},
)
# Lowest value, highest value and number of points.
RANGES = {
    **dict.fromkeys(FACTORS, (0.0, 1.0, 21)),
    "zeta": (0.1, 1.0, 19),
    "rpn2_share": (0.0, 0.5, 21),
}
PRECISION = 1e-5
"""Of the ends of a range over which an answer holds."""


@dataclass(frozen=True)
class Dial:
    """One setting: where it stands, and the panel at any other value."""

    current: float
    panel_at: Callable[[float], Panel]


@dataclass(frozen=True, eq=False)
class Sweep:
    current: float
    values: Floats
    """(points,), ascending. The current value is one of them."""
    ranks: Ints
    """(points, rows)"""
    act_now: Bools
    """(points, rows)"""
    first_holds: tuple[float, float]
    act_now_holds: tuple[float, float]


def dial(panel: Panel, method: str, parameter: str) -> Dial:
    if parameter == "zeta":
        return Dial(panel.zeta, lambda value: replace(panel, zeta=value))
    if parameter == "rpn2_share":
        return Dial(panel.rpn2_share, lambda value: replace(panel, rpn2_share=value))
    factor = FACTORS.index(parameter)
    team = panel.pooled_weights.get(
        METHODS[method].weights, panel.member_weights @ panel.factor_weights
    )
    current = min(float(team[factor]), 1.0)
    return Dial(current, partial(_with_factor_weight, panel, factor, current))


def _with_factor_weight(panel: Panel, factor: int, current: float, value: float) -> Panel:
    """Members weigh a factor differently, so `value` is the team's weight for it.

    Everyone goes the same part of their own way to 0 or to 1. The sweep thus passes through
    the plain result, which giving all members one weight would not.
    """
    if abs(value - current) <= TOLERANCE:
        return panel

    def moved(weights: Floats) -> Floats:
        own = weights[..., factor]
        if value < current:
            return reweighted(weights, factor, own * value / current)
        return reweighted(weights, factor, 1 - (1 - own) * (1 - value) / (1 - current))

    return replace(
        panel,
        factor_weights=moved(panel.factor_weights),
        pooled_weights={key: moved(weights) for key, weights in panel.pooled_weights.items()},
    )


def reweighted(weights: Floats, factor: int, weight: Floats) -> Floats:
    """Give `factor` this weight. The others share the rest as before, or equally if all were 0."""
    is_other = np.arange(weights.shape[-1]) != factor
    others = weights * is_other
    others = np.where(others.any(axis=-1, keepdims=True), others, is_other)
    weight = np.asarray(weight)[..., None]
    return np.where(is_other, others / others.sum(axis=-1, keepdims=True) * (1 - weight), weight)


def sweep(panel: Panel, gauge: Gauge, parameter: str) -> Sweep:
    turned = dial(panel, gauge.method, parameter)
    grid = np.linspace(*RANGES[parameter]).round(9)
    values = np.sort(np.append(grid[abs(grid - turned.current) > TOLERANCE], turned.current))
    start = int(values.searchsorted(turned.current))
    readings = [gauge.read(turned.panel_at(value)) for value in values]

    def holds(answer: Callable[[Reading], Bools]) -> tuple[float, float]:
        def is_same(reading: Reading) -> bool:
            return np.array_equal(answer(reading), answer(readings[start]))

        def end(points: range) -> float:
            inside = turned.current
            for point in points:
                if not is_same(readings[point]):
                    return _last_value(
                        lambda value: is_same(gauge.read(turned.panel_at(value))),
                        inside,
                        float(values[point]),
                    )
                inside = float(values[point])
            return inside

        return end(range(start, -1, -1)), end(range(start, len(values)))

    return Sweep(
        current=turned.current,
        values=values,
        ranks=np.array([reading.ranks for reading in readings]),
        act_now=np.array([reading.act_now for reading in readings]),
        first_holds=holds(lambda reading: reading.first),
        act_now_holds=holds(lambda reading: reading.act_now),
    )


def _last_value(holds: Callable[[float], bool], inside: float, outside: float) -> float:
    while abs(outside - inside) > PRECISION:
        middle = (inside + outside) / 2
        if holds(middle):
            inside = middle
        else:
            outside = middle
    return inside


def tipped_within(panel: Panel, gauge: Gauge, factor: str, reach: float) -> Bools:
    """(rows,): crosses the threshold if the factor's weight moves by up to `reach`.

    RPN1 and RPN3 are linear on each side of the current weight, so the two ends decide.
    """
    turned = dial(panel, gauge.method, factor)
    plain = gauge.read(panel).act_now
    ends = max(turned.current - reach, 0), min(turned.current + reach, 1)
    low, high = (gauge.read(turned.panel_at(value)).act_now != plain for value in ends)
    return np.asarray(low | high)
