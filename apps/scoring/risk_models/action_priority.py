"""Action priority decides: a table that puts severity first."""

import numpy as np

from apps.scoring.methods.action_priority import LETTERS, priority_classes
from apps.scoring.panel import Panel
from apps.scoring.risk_models.base import Assessment, RiskModel
from apps.scoring.scales import DETECTION, OCCURRENCE, SEVERITY, Band


class ActionPriority(RiskModel):
    key = score_key = "action_priority"
    letters = LETTERS
    bands = (Band("high", act_now=True), Band("medium"), Band("low"))

    def assess(self, panel: Panel) -> Assessment:
        scores, rounded = priority_classes(panel)
        bands = len(LETTERS) - 1 - np.nan_to_num(scores).astype(np.intp)
        in_turn = (rounded[..., factor] for factor in (SEVERITY, OCCURRENCE, DETECTION))
        return self.banded(scores, bands, *in_turn)
