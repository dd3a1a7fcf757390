"""The two answers that every analysis watches: the order, and who must act now."""

from dataclasses import dataclass

import numpy as np

from apps.scoring.inputs import Bools, Floats, Ints, Study
from apps.scoring.methods import METHODS
from apps.scoring.panel import Panel, build_panel
from apps.scoring.ranking import UNRANKED, act_now
from apps.scoring.team import weigh_team


@dataclass(frozen=True, eq=False)
class Reading:
    """Each is (..., rows)."""

    scores: Floats
    ranks: Ints
    act_now: Bools

    @property
    def first(self) -> Bools:
        return np.asarray(self.ranks == 1)

    @property
    def rated(self) -> Bools:
        return np.asarray(self.ranks != UNRANKED)


@dataclass(frozen=True)
class Gauge:
    """Ranks by `method`. Only RPN1 and RPN3 have a threshold, so "act now" is by one of them."""

    method: str
    threshold: float

    @classmethod
    def of(cls, study: Study, method: str) -> "Gauge":
        return cls(method, study.settings.thresholds[act_now_method(method)])

    def read(self, panel: Panel) -> Reading:
        method, deciding = METHODS[self.method], METHODS[act_now_method(self.method)]
        scores = method.function(panel).scores
        urgency = scores if deciding is method else deciding.function(panel).scores
        return Reading(scores, method.rank(scores), act_now(urgency, self.threshold))


def act_now_method(method: str) -> str:
    return "rpn1" if method == "rpn1" else "rpn3"


def panel_of(study: Study) -> Panel:
    return build_panel(study, weigh_team(study))
