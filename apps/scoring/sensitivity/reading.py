"""The two answers that every analysis watches: the order, and who must act now."""

from dataclasses import dataclass

import numpy as np

from apps.scoring.inputs import Bools, Floats, Ints, Settings, Study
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
    """Ranks by `method`. "Act now" is by its own threshold if it has one, else by the model."""

    method: str

    def read(self, panel: Panel) -> Reading:
        if self.method == panel.model.score_key:
            risk = panel.model.assess(panel)
            return Reading(risk.scores, risk.ranks, risk.act_now)
        method, thresholds = METHODS[self.method], panel.settings.thresholds
        scores = method.function(panel).scores
        if self.method in thresholds:
            return Reading(scores, method.rank(scores), act_now(scores, thresholds[self.method]))
        return Reading(scores, method.rank(scores), panel.model.assess(panel).act_now)


def act_now_method(settings: Settings, method: str) -> str:
    return method if method in settings.thresholds else settings.model.score_key


def panel_of(study: Study) -> Panel:
    return build_panel(study, weigh_team(study))
