"""Score a study by every method."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from apps.scoring import agreement
from apps.scoring.caveats import Caveat, find_caveats
from apps.scoring.inputs import Bools, Ints, Study
from apps.scoring.methods import METHODS
from apps.scoring.panel import Outcome, Panel, build_panel
from apps.scoring.ranking import act_now
from apps.scoring.risk_models.base import Assessment
from apps.scoring.risk_models.hybrid import ActionScores, score_actions
from apps.scoring.standing import Standings, find_standings
from apps.scoring.team import TeamWeights, weigh_team


@dataclass(frozen=True, eq=False)
class Evaluation:
    study: Study
    weights: TeamWeights
    panel: Panel
    outcomes: Mapping[str, Outcome]
    ranks: Mapping[str, Ints]
    act_now: Mapping[str, Bools]
    """By the methods that have a threshold. What decides is `risk`."""
    risk: Assessment
    flagged: Bools
    disputed: Bools
    kendalls_w: float | None
    rated_by_all: int
    caveats: list[Caveat]

    @cached_property
    def standings(self) -> Standings:
        return find_standings(self.study, self.panel)

    @cached_property
    def actions(self) -> ActionScores:
        return score_actions(self.panel, self.standings.after.assessment)


def evaluate(study: Study) -> Evaluation:
    weights = weigh_team(study)
    panel = build_panel(study, weights)
    model, no_score = panel.model, Outcome(np.full(len(study.refs), np.nan))
    outcomes = {
        key: method.function(panel) if key in model.methods else no_score
        for key, method in METHODS.items()
    }
    ranks = {key: METHODS[key].rank(outcome.scores) for key, outcome in outcomes.items()}
    kendalls_w, rated_by_all = agreement.team_agreement(panel)
    return Evaluation(
        study=study,
        weights=weights,
        panel=panel,
        outcomes=outcomes,
        ranks=ranks,
        act_now={
            key: act_now(outcomes[key].scores, threshold)
            for key, threshold in study.settings.thresholds.items()
        },
        risk=model.assess(panel),
        flagged=study.flagged,
        disputed=model.disputed(panel.ratings),
        kendalls_w=kendalls_w,
        rated_by_all=rated_by_all,
        caveats=find_caveats(study, weights, panel, ranks),
    )
