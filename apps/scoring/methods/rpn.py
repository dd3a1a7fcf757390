"""The main method: risk (RPN1), burden (RPN2) and the order of work (RPN3)."""

import numpy as np

from apps.scoring import grey
from apps.scoring.inputs import Floats, Ints
from apps.scoring.methods.base import OWN_WEIGHTS, Method
from apps.scoring.panel import (
    Outcome,
    Panel,
    level_values,
    mean_over_members,
    once_per_panel,
    shares_of,
    weighted_sum,
)


@once_per_panel
def rpn1(panel: Panel) -> Outcome:
    bounds = panel.delta_min[..., None], panel.delta_max[..., None]
    return grey_risk(panel, panel.ratings, panel.shares, *bounds)


def grey_risk(
    panel: Panel, ratings: Ints, shares: Floats, delta_min: Floats, delta_max: Floats
) -> Outcome:
    """RPN1 of (..., members, columns, factors). The bounds are (..., members, columns or 1)."""
    delta = (level_values(panel.scale) - 1).take(ratings)
    gamma = grey.coefficients(delta, delta_min[..., None], delta_max[..., None], panel.zeta)
    own = weighted_sum(gamma, panel.factor_weights)
    tables = {"delta": delta, "gamma": gamma, "member_scores": own, "shares": shares}
    bounds = {"delta_min": delta_min, "delta_max": delta_max}
    return Outcome(mean_over_members(shares, own), tables | bounds)


@once_per_panel
def action_burdens(panel: Panel) -> Outcome:
    """RPN2 of each action: the last axis runs over actions, not rows."""
    scores = panel.actions.scores
    shares = shares_of(panel.member_weights, ~np.isnan(scores.sum(axis=-1)))
    own = weighted_sum(np.where(np.isnan(scores), 0, scores), panel.action_weights)
    return Outcome(mean_over_members(shares, own), {"member_scores": own, "shares": shares})


@once_per_panel
def rpn2(panel: Panel) -> Outcome:
    """The lightest burden among each failure mode's live, rated actions."""
    burdens = action_burdens(panel).scores
    lowest = np.full((*burdens.shape[:-1], panel.counts.shape[-1]), np.nan)
    live = np.flatnonzero(~panel.actions.dropped)
    if live.size:
        by_row = live[panel.actions.rows[live].argsort(kind="stable")]
        rows, starts = np.unique(panel.actions.rows[by_row], return_index=True)
        lowest[..., rows] = np.fmin.reduceat(burdens[..., by_row], starts, axis=-1)
    return Outcome(np.where(panel.rated, lowest, np.nan), {"action_scores": burdens})


def rpn3(panel: Panel) -> Outcome:
    risk, burden = rpn1(panel).scores, rpn2(panel).scores
    return Outcome(blend(risk, burden, panel.rpn2_share), {"rpn1": risk, "rpn2": burden})


def blend(risk: Floats, burden: Floats, rpn2_share: float) -> Floats:
    """RPN3, which is RPN1 itself where there is no burden."""
    return np.where(np.isnan(burden), risk, (1 - rpn2_share) * risk + rpn2_share * burden)


METHODS = (
    Method("rpn1", rpn1, low_is_urgent=True, weights=OWN_WEIGHTS, simulated=True),
    Method("rpn2", rpn2, low_is_urgent=True, ranks_all=False),
    Method("rpn3", rpn3, low_is_urgent=True, weights=OWN_WEIGHTS, simulated=True),
)
