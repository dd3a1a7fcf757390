"""Score a study by every method."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from apps.scoring import agreement, rpn
from apps.scoring.caveats import Caveat, find_caveats
from apps.scoring.inputs import Bools, Floats, Ints, Study
from apps.scoring.methods import METHODS
from apps.scoring.panel import Outcome, Panel, build_panel
from apps.scoring.ranking import act_now
from apps.scoring.standing import Standings, find_standings
from apps.scoring.team import TeamWeights, weigh_team


@dataclass(frozen=True, eq=False)
class ActionScores:
    """Each is (actions,), NaN where there is none. An unrated action's RPN3 is its RPN1."""

    rpn2: Floats
    rpn3: Floats
    rpn1_after: Floats
    rpn3_after: Floats


@dataclass(frozen=True, eq=False)
class Evaluation:
    study: Study
    weights: TeamWeights
    panel: Panel
    outcomes: Mapping[str, Outcome]
    ranks: Mapping[str, Ints]
    act_now: Mapping[str, Bools]
    """For "rpn1" and "rpn3"."""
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
        panel, after = self.panel, self.standings.after
        burden, risk = rpn.action_rpn2(panel).scores, rpn.rpn1(panel).scores[panel.actions.rows]
        own = rpn.blend(risk, burden, panel.rpn2_share)
        return ActionScores(burden, own, after.rpn1, after.rpn3)


def evaluate(study: Study) -> Evaluation:
    weights = weigh_team(study)
    panel = build_panel(study, weights)
    outcomes = {key: method.function(panel) for key, method in METHODS.items()}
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
        flagged=agreement.flagged(study.ratings, panel.scale),
        disputed=agreement.disputed(study.ratings, panel.scale),
        kendalls_w=kendalls_w,
        rated_by_all=rated_by_all,
        caveats=find_caveats(study, weights, panel, ranks),
    )
