"""Fuzzy TOPSIS: how near the team's triangles lie to the worst possible case."""

import numpy as np

from apps.scoring.methods.base import Method, by_factor, extreme
from apps.scoring.panel import Outcome, Panel


def fuzzy_topsis(panel: Panel) -> Outcome:
    weights = panel.pooled_weights["fuzzy_topsis"]
    lower, middle, upper = (by_factor(corner) for corner in panel.team_triangles)
    greatest = extreme(np.fmax, upper)
    divisor = np.where(greatest > 0, greatest, 1)
    lower, middle, upper = lower / divisor, middle / divisor, upper / divisor

    # A triangle's distance to a point follows from its mean and variance, so a batch of
    # weights never has to be multiplied through the three corners.
    mean = (lower + middle + upper) / 3
    variance = ((lower - mean) ** 2 + (middle - mean) ** 2 + (upper - mean) ** 2) / 3
    weight = weights[..., None]
    to_worst = weight * mean
    to_worst -= 1
    to_worst *= to_worst
    to_worst += weight**2 * variance
    d_plus = np.sqrt(to_worst, out=to_worst).sum(axis=-2)
    d_minus = (weights[..., None, :] @ np.sqrt(mean**2 + variance))[..., 0, :]
    return Outcome(
        d_minus / (d_plus + d_minus),
        {"weights": weights, "greatest_u": greatest[..., 0], "d_plus": d_plus, "d_minus": d_minus},
    )


METHODS = (
    Method(
        "fuzzy_topsis", fuzzy_topsis, low_is_urgent=False, weights="fuzzy_topsis", simulated=True
    ),
)
