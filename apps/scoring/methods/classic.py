"""The product of the team's values, alone and times a shortlist's AHP priorities."""

from apps.scoring.methods.base import Method
from apps.scoring.panel import Outcome, Panel, once_per_panel


@once_per_panel
def classic(panel: Panel) -> Outcome:
    values = panel.team_values
    return Outcome(values[..., 0] * values[..., 1] * values[..., 2])


def ahp_rpn(panel: Panel) -> Outcome:
    product = classic(panel).scores
    return Outcome(panel.priorities * product, {"priorities": panel.priorities, "classic": product})


METHODS = (
    Method("classic", classic, low_is_urgent=False, simulated=True),
    Method("ahp_rpn", ahp_rpn, low_is_urgent=False, ranks_all=False),
)
