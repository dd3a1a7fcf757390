"""What a ranking method is, and the array helpers that several share."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from apps.scoring.inputs import Floats, Ints
from apps.scoring.panel import Outcome, Panel
from apps.scoring.ranking import competition_ranks

OWN_WEIGHTS = "own"


@dataclass(frozen=True)
class Method:
    key: str
    function: Callable[[Panel], Outcome]
    """It keeps the panel's leading batch axes, and leaves unrated rows NaN."""
    low_is_urgent: bool
    weights: str = ""
    """The factor weights that it reads: each member's OWN_WEIGHTS, or a key of the pooled ones."""
    simulated: bool = False
    ranks_all: bool = True
    """It ranks every rated failure mode by its risk, so its ranks compare with others directly."""
    letters: str = ""
    """If its scores are classes: the letter of 0, of 1 and so on."""

    def rank(self, scores: Floats) -> Ints:
        return competition_ranks(scores, low_is_urgent=self.low_is_urgent)


def by_factor(table: Floats) -> Floats:
    """(..., rows, factors) -> (..., factors, rows): numpy is slow along an axis of three."""
    return np.ascontiguousarray(table.swapaxes(-1, -2))


def extreme(pick: np.ufunc, table: Floats) -> Floats:
    return pick.reduce(table, axis=-1, keepdims=True, initial=np.nan)
