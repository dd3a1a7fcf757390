"""The thesis's model: RPN3 decides, against a threshold."""

from dataclasses import dataclass, replace

import numpy as np

from apps.scoring.inputs import Floats, Ints
from apps.scoring.methods import rpn
from apps.scoring.panel import Outcome, Panel, bounds_of, complete, shares_of
from apps.scoring.ranking import act_now
from apps.scoring.risk_models.base import Assessment, EarlierRatings, RiskModel


class Hybrid(RiskModel):
    key = "hybrid"
    score_key = "rpn3"
    low_is_urgent = True

    def assess(self, panel: Panel) -> Assessment:
        return self._blend(panel, rpn.rpn1(panel), rpn.rpn2(panel).scores)

    def assess_others(
        self, panel: Panel, ratings: Ints, rows: Ints, earlier: EarlierRatings = ()
    ) -> Assessment:
        """Only the ratings differ: the grey bounds and each row's RPN2 are the panel's.

        A later round may have stretched the bounds. What it replaced keeps those of its own day.
        """
        bounds = np.stack([panel.delta_min, panel.delta_max])[..., None].repeat(len(rows), axis=-1)
        for columns, table in earlier:
            bounds[..., columns] = np.stack(bounds_of(table, self.settings))[..., None]
        shares = shares_of(panel.member_weights, complete(ratings))
        risk = rpn.grey_risk(panel, ratings, shares, *bounds)
        return self._blend(panel, risk, rpn.rpn2(panel).scores[rows])

    def member_scores(self, panel: Panel) -> Floats:
        return rpn.rpn1(panel).tables["member_scores"]

    def _blend(self, panel: Panel, risk: Outcome, burden: Floats) -> Assessment:
        scores = rpn.blend(risk.scores, burden, panel.rpn2_share)
        found = self.banded(scores, np.where(act_now(scores, self.settings.rpn3_threshold), 0, 1))
        return replace(found, tie_breaks=(risk.scores,), figures={"rpn1": risk})


@dataclass(frozen=True, eq=False)
class ActionScores:
    """Each is (actions,), NaN where there is none. An unrated action's RPN3 is its RPN1."""

    rpn2: Floats
    rpn3: Floats
    rpn1_after: Floats
    rpn3_after: Floats


def score_actions(panel: Panel, after: Assessment) -> ActionScores:
    """A result holds these under any model whose ratings they fit. `after` is the model's own."""
    burden, rows = rpn.action_burdens(panel).scores, panel.actions.rows
    if Hybrid.score_key not in panel.model.methods:
        return ActionScores(burden, *np.full((3, len(rows)), np.nan))
    if not isinstance(panel.model, Hybrid):
        after = Hybrid(panel.settings).assess_others(panel, panel.actions.ratings_after, rows)
    own = rpn.blend(rpn.rpn1(panel).scores[rows], burden, panel.rpn2_share)
    return ActionScores(burden, own, after.figures["rpn1"].scores, after.scores)
