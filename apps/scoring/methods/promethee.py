"""PROMETHEE II, without a table of every pair."""

import numpy as np

from apps.scoring.inputs import Floats
from apps.scoring.methods.base import Method, by_factor, extreme
from apps.scoring.panel import Outcome, Panel
from apps.scoring.ranking import TOLERANCE


def promethee(panel: Panel) -> Outcome:
    weights = panel.pooled_weights["promethee"]
    values = by_factor(panel.team_values)
    least, greatest = extreme(np.fmin, values), extreme(np.fmax, values)
    span = greatest - least
    z = (values - least) / np.where(span > TOLERANCE, span, np.inf)
    count = panel.rated.sum(axis=-1, keepdims=True)
    mean = np.nansum(z, axis=-1, keepdims=True) / np.maximum(count, 1)[..., None]
    lead = (weights[..., None, :] @ (z - mean))[..., 0, :]
    return Outcome(
        np.where(panel.rated, lead * count / np.maximum(count - 1, 1), np.nan),
        {
            "weights": weights,
            "least": least[..., 0],
            "greatest": greatest[..., 0],
            "z": z.swapaxes(-1, -2),
            "mean_z": mean[..., 0],
        },
    )


def partial_flows(outcome: Outcome) -> tuple[Floats, Floats]:
    """The leaving and entering flows behind an unbatched PROMETHEE outcome.

    In sorted order a row's lead over all below it is its value times their number, less
    their running sum.
    """
    rated = ~np.isnan(outcome.scores)
    z = outcome.tables["z"][rated]
    order = z.argsort(axis=0)
    ordered = np.take_along_axis(z, order, axis=0)
    leads = np.empty_like(z)
    places = np.arange(1, len(z) + 1)[:, None]
    np.put_along_axis(leads, order, places * ordered - ordered.cumsum(axis=0), axis=0)
    leaving = np.full(rated.shape, np.nan)
    leaving[rated] = leads @ outcome.tables["weights"] / max(len(z) - 1, 1)
    return leaving, leaving - outcome.scores


METHODS = (
    Method("promethee", promethee, low_is_urgent=False, weights="promethee", simulated=True),
)
