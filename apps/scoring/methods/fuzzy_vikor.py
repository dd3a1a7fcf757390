"""Fuzzy VIKOR: a compromise between the whole distance from the worst case, and its largest part.

Triangles subtract as (l, m, u) − (l′, m′, u′) = (l − u′, m − m′, u − l′), so the code reverses the
corners of whatever it takes away.
"""

import numpy as np

from apps.scoring.inputs import Floats
from apps.scoring.methods.base import Method, by_factor, extreme
from apps.scoring.panel import Outcome, Panel

_WEIGHTS = "fuzzy_topsis"


def fuzzy_vikor(panel: Panel) -> Outcome:
    """Its arrays are (corners, ..., factors, rows), so that numpy runs along the long axis."""
    weights = panel.pooled_weights[_WEIGHTS]
    team = np.stack([by_factor(corner) for corner in panel.team_triangles])
    team = team.reshape(3, *[1] * (weights.ndim - team.ndim + 2), *team.shape[1:])
    greatest = extreme(np.fmax, team)
    span = greatest[2] - extreme(np.fmin, team[0])
    distances = (greatest - team[::-1]) * (weights[..., None] / _divisor(span))
    total, largest = distances.sum(axis=-2), distances.max(axis=-2)
    q = (_above_least(total) + _above_least(largest)) / 2
    tables = {"greatest": greatest[..., 0], "span": span[..., 0], "distances": distances}
    return Outcome(
        (q[0] + 2 * q[1] + q[2]) / 4,
        tables | {"weights": weights, "total": total, "largest": largest, "q": q},
    )


def _above_least(triangles: Floats) -> Floats:
    least = extreme(np.fmin, triangles)
    return (triangles - least[::-1]) / _divisor(extreme(np.fmax, triangles[2]) - least[0])


def _divisor(span: Floats) -> Floats:
    """Dividing by a span of 0 gives 0."""
    return np.where(span > 0, span, np.inf)


METHODS = (
    Method("fuzzy_vikor", fuzzy_vikor, low_is_urgent=True, weights=_WEIGHTS, simulated=True),
)
