"""The classic RPN decides, against a threshold."""

import numpy as np

from apps.scoring.methods.classic import classic
from apps.scoring.panel import Panel
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.base import Assessment, RiskModel


class Classic(RiskModel):
    key = score_key = "classic"

    @property
    def threshold(self) -> float:
        chosen = self.settings.classic_threshold
        return self.settings.rating_scale.top_value**3 / 10 if chosen is None else chosen

    def assess(self, panel: Panel) -> Assessment:
        scores = classic(panel).scores
        bands = np.where(scores >= self.threshold - TOLERANCE, 0, 1)
        return self.banded(scores, bands, panel.team_values[..., self.severity])
