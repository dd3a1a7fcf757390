"""The comparison methods, which work on the team's values rather than on each member's."""

import numpy as np

from apps.scoring import grey
from apps.scoring.inputs import Floats
from apps.scoring.panel import Outcome, Panel, once_per_panel, weighted_sum
from apps.scoring.ranking import TOLERANCE
from apps.scoring.scales import DETECTION, FACTORS, OCCURRENCE, SEVERITY
from apps.scoring.weights import equal_weights


@once_per_panel
def classic(panel: Panel) -> Outcome:
    values = panel.team_values
    return Outcome(values[..., OCCURRENCE] * values[..., SEVERITY] * values[..., DETECTION])


def ahp_rpn(panel: Panel) -> Outcome:
    product = classic(panel).scores
    return Outcome(panel.priorities * product, {"priorities": panel.priorities, "classic": product})


def grey_equal(panel: Panel) -> Outcome:
    return _team_grey(panel, equal_weights(len(FACTORS)))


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


def fuzzy_topsis(panel: Panel) -> Outcome:
    weights = panel.pooled_weights["fuzzy_topsis"]
    lower, middle, upper = (_by_factor(corner) for corner in panel.team_triangles)
    greatest = _extreme(np.fmax, upper)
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


def promethee(panel: Panel) -> Outcome:
    weights = panel.pooled_weights["promethee"]
    values = _by_factor(panel.team_values)
    least, greatest = _extreme(np.fmin, values), _extreme(np.fmax, values)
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


def _by_factor(table: Floats) -> Floats:
    """(..., rows, factors) -> (..., factors, rows): numpy is slow along an axis of three."""
    return np.ascontiguousarray(table.swapaxes(-1, -2))


def _extreme(pick: np.ufunc, table: Floats) -> Floats:
    return pick.reduce(table, axis=-1, keepdims=True, initial=np.nan)
