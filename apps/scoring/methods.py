"""The registry: every method is a function from a Panel to an Outcome."""

from collections.abc import Callable
from dataclasses import dataclass

from apps.scoring import alternatives, rpn
from apps.scoring.action_priority import action_priority
from apps.scoring.inputs import Floats, Ints
from apps.scoring.panel import Outcome, Panel
from apps.scoring.ranking import competition_ranks


@dataclass(frozen=True)
class Method:
    key: str
    function: Callable[[Panel], Outcome]
    low_is_urgent: bool
    weighted: bool = False
    """Its scores depend on the weights of O, S and D."""

    def rank(self, scores: Floats) -> Ints:
        return competition_ranks(scores, low_is_urgent=self.low_is_urgent)


METHODS = {
    method.key: method
    for method in (
        Method("rpn1", rpn.rpn1, low_is_urgent=True, weighted=True),
        Method("rpn2", rpn.rpn2, low_is_urgent=True),
        Method("rpn3", rpn.rpn3, low_is_urgent=True, weighted=True),
        Method("classic", alternatives.classic, low_is_urgent=False),
        Method("grey_equal", alternatives.grey_equal, low_is_urgent=True),
        Method("grey_fuzzy_ahp", alternatives.grey_fuzzy_ahp, low_is_urgent=True, weighted=True),
        Method("fuzzy_topsis", alternatives.fuzzy_topsis, low_is_urgent=False, weighted=True),
        Method("promethee", alternatives.promethee, low_is_urgent=False, weighted=True),
        Method("ahp_rpn", alternatives.ahp_rpn, low_is_urgent=False),
        Method("action_priority", action_priority, low_is_urgent=False),
    )
}
