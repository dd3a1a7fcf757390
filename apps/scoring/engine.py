"""Score a study by every method."""

from collections.abc import Mapping
from dataclasses import dataclass

from apps.scoring import agreement, rpn
from apps.scoring.caveats import Caveat, find_caveats
from apps.scoring.inputs import Bools, Floats, Ints, Study
from apps.scoring.methods import METHODS
from apps.scoring.panel import Outcome, Panel, build_panel
from apps.scoring.ranking import act_now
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
    actions: ActionScores
    flagged: Bools
    disputed: Bools
    kendalls_w: float | None
    rated_by_all: int
    caveats: list[Caveat]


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
        actions=_score_actions(panel),
        flagged=agreement.flagged(study.ratings, panel.scale),
        disputed=agreement.disputed(study.ratings, panel.scale),
        kendalls_w=kendalls_w,
        rated_by_all=rated_by_all,
        caveats=find_caveats(study, weights, panel, ranks),
    )


def _score_actions(panel: Panel) -> ActionScores:
    burden = rpn.action_rpn2(panel).scores
    before = rpn.rpn1(panel).scores[panel.actions.rows]
    after = rpn.rpn1_after(panel).scores
    return ActionScores(
        rpn2=burden,
        rpn3=rpn.blend(before, burden, panel.rpn2_share),
        rpn1_after=after,
        rpn3_after=rpn.blend(after, burden, panel.rpn2_share),
    )
