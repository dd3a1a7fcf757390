"""Where members, and methods, agree and where they part."""

import numpy as np

from apps.scoring.inputs import Bools, Floats, Ints
from apps.scoring.panel import Panel, level_values
from apps.scoring.ranking import TOLERANCE, average_ranks
from apps.scoring.rpn import rpn1
from apps.scoring.scales import SEVERITY, RatingScale


def flagged(ratings: Ints, scale: RatingScale) -> Bools:
    """(rows,): someone sees grave harm, whatever their weight or their other answers."""
    severity = level_values(scale, missing=np.nan).take(ratings[..., SEVERITY])
    return np.asarray((severity >= scale.flag_from).any(axis=0))


def spread(ratings: Ints, scale: RatingScale) -> Floats:
    """(rows, factors): the highest value given less the lowest; NaN where none was."""
    values = level_values(scale, missing=np.nan).take(ratings)
    return np.fmax.reduce(values, initial=np.nan) - np.fmin.reduce(values, initial=np.nan)


def disputed(ratings: Ints, scale: RatingScale) -> Bools:
    """(rows,)"""
    return np.asarray((spread(ratings, scale) >= scale.dispute_gap - TOLERANCE).any(axis=-1))


def team_agreement(panel: Panel) -> tuple[float | None, int]:
    """Kendall's W on the members' own RPN1, and the number of rows it rests on.

    Members who have rated nothing are not raters, and do not empty the common rows.
    """
    raters = panel.counts.any(axis=1)
    common = panel.counts[raters].all(axis=0) & raters.any()
    own = rpn1(panel).tables["member_scores"]
    return kendalls_w(own[raters][:, common]), int(common.sum())


def kendalls_w(scores: Floats) -> float | None:
    """Of (raters, rows), corrected for ties. None if there is no order to agree on."""
    raters, rows = scores.shape
    if raters < 2 or rows < 2:
        return None
    centred = average_ranks(scores) - (rows + 1) / 2
    # Ties shrink each rater's sum of squares by exactly the usual Σ(t³ − t) / 12.
    greatest = raters * (centred**2).sum()
    return float((centred.sum(axis=0) ** 2).sum() / greatest) if greatest else None


def spearman(first: Floats, second: Floats) -> float | None:
    """ρ on average ranks, over the rows both score. Both must run the same way."""
    both = ~(np.isnan(first) | np.isnan(second))
    a, b = average_ranks(np.stack([first[both], second[both]])) - (both.sum() + 1) / 2
    scale = np.sqrt((a @ a) * (b @ b))
    return float(a @ b / scale) if scale else None
