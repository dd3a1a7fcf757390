import numpy as np

from apps.scoring.engine import evaluate
from apps.scoring.ranking import ranks_by_keys
from apps.scoring.risk_models.base import Assessment
from tests.scoring.studies import case

NAN = np.nan


def test_ranks_go_by_the_whole_key_and_leave_out_the_unrated():
    keys = np.array([[2, 1, 1, 1 + 1e-12, NAN], [0, 5, 3, 3, 0]])
    assert ranks_by_keys(keys).tolist() == [4, 3, 1, 1, 0]


def test_the_order_of_work_breaks_ties_and_then_keeps_the_projects_order():
    scores, breaks = np.array([NAN, 0.5 + 1e-15, 0.5, 0.5]), np.array([NAN, 0.4, 0.4, 0.3])
    found = Assessment(scores, np.array([-1, 0, 0, 0]), scores < 1, (scores,), (breaks,))
    assert (found.ranks.tolist(), found.places.tolist()) == ([0, 1, 1, 1], [4, 2, 3, 1])


def test_under_the_hybrid_model_rpn3_decides():
    result = evaluate(case("yarn-mill"))
    np.testing.assert_array_equal(result.risk.scores, result.outcomes["rpn3"].scores)
    np.testing.assert_array_equal(result.risk.ranks, result.ranks["rpn3"])
    assert result.risk.act_now.sum() == 21
