"""Grey relational analysis of the team's values rather than of each member's."""

import numpy as np

from apps.scoring import grey
from apps.scoring.inputs import Floats
from apps.scoring.methods.base import Method
from apps.scoring.panel import Outcome, Panel, weighted_sum
from apps.scoring.weights import equal_weights


def grey_equal(panel: Panel) -> Outcome:
    return _team_grey(panel, equal_weights(len(panel.model.factors)))


def grey_fuzzy_ahp(panel: Panel) -> Outcome:
    return _team_grey(panel, panel.pooled_weights["grey_fuzzy_ahp"])


def _team_grey(panel: Panel, weights: Floats) -> Outcome:
    delta = np.maximum(panel.team_values - 1, 0)
    smallest = np.fmin.reduce(delta, axis=(-2, -1), keepdims=True, initial=np.nan)
    largest = np.fmax.reduce(delta, axis=(-2, -1), keepdims=True, initial=np.nan)
    gamma = grey.coefficients(delta, smallest, largest, panel.zeta)
    return Outcome(
        np.where(panel.rated, weighted_sum(gamma, weights), np.nan),
        {
            "weights": weights,
            "delta": delta,
            "delta_min": smallest,
            "delta_max": largest,
            "gamma": gamma,
        },
    )


# Not simulated: they take their bounds from the ratings, so those could not stay as they were.
METHODS = (
    Method("grey_equal", grey_equal, low_is_urgent=True),
    Method("grey_fuzzy_ahp", grey_fuzzy_ahp, low_is_urgent=True, weights="grey_fuzzy_ahp"),
)
