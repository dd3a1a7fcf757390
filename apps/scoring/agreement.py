"""Where members, and methods, agree and where they part."""

import numpy as np

from apps.scoring.inputs import Floats
from apps.scoring.panel import Panel
from apps.scoring.ranking import average_ranks


def team_agreement(panel: Panel) -> tuple[float | None, int]:
    """Kendall's W on the members' own scores, and the number of rows it rests on.

    Members who have rated nothing are not raters, and do not empty the common rows.
    """
    raters = panel.counts.any(axis=1)
    common = panel.counts[raters].all(axis=0) & raters.any()
    own = panel.model.member_scores(panel)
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
