from dataclasses import replace

import numpy as np
import pytest

from apps.scoring.engine import evaluate
from apps.scoring.inputs import Member, Settings
from apps.scoring.scales import COMPETENCE_CRITERIA, FACTORS
from apps.scoring.team import member_weights
from apps.scoring.weights import judge, normalise
from tests.scoring.studies import case, caveat, study_of, with_settings

SEVERITY_FIRST = [("S", "O", "absolute"), ("S", "D", "absolute"), ("O", "D", "equal")]
ONE_ROW = [[(2, 3, 4)]]


def competent(key, score, **fields):
    return Member(key, competence=dict.fromkeys(COMPETENCE_CRITERIA, score), **fields)


def test_the_mirror_cell_is_the_exact_reciprocal():
    matrix = judge("ab", [("b", "a", "strong")], "buckley").matrix
    assert matrix[0, 1].tolist() == [1 / 7, 1 / 5, 1 / 3]


def test_two_criteria_are_always_consistent():
    judgement = judge("ab", [("a", "b", "9")], "saaty")
    assert (judgement.consistency_ratio, judgement.at_odds) == (0, None)


def test_repeated_and_foreign_answers_do_not_complete_a_set():
    answers = [("S", "O", "weak"), ("O", "S", "weak"), ("S", "X", "weak"), ("S", "D", "weak")]
    judgement = judge(FACTORS, answers, "buckley")
    assert not judgement.complete
    assert judgement.weights == pytest.approx([1 / 3] * 3)


def test_the_one_reversed_answer_is_named():
    answers = [("a", "b", "2"), ("a", "c", "4"), ("b", "c", "2"), ("b", "d", "4"), ("c", "d", "2")]
    assert judge("abcd", [*answers, ("a", "d", "8")], "saaty").at_odds is None
    assert judge("abcd", [*answers, ("d", "a", "8")], "saaty").at_odds == ("d", "a", "8")


def test_in_a_circle_of_three_the_overruled_answer_is_named():
    answers = [("S", "O", "7"), ("O", "D", "7"), ("D", "S", "2")]
    assert judge(FACTORS, answers, "saaty").at_odds == ("D", "S", "2")


def test_huge_weights_do_not_overflow():
    assert normalise(np.array([1e308, 1e308])).tolist() == [0.5, 0.5]


@pytest.mark.parametrize(
    ("members", "mode", "basis", "weights"),
    [
        (
            [competent("a", 1, weight=3), competent("b", 4, weight=1)],
            "auto",
            "direct",
            [0.75, 0.25],
        ),
        ([competent("a", 1, weight=3), competent("b", 4)], "auto", "competence", [0.2, 0.8]),
        (
            [competent("a", 1, weight=0), competent("b", 4, weight=0)],
            "auto",
            "competence",
            [0.2, 0.8],
        ),
        (
            [competent("a", 1), Member("b", competence={"experience": 5})],
            "auto",
            "equal",
            [0.5, 0.5],
        ),
        ([competent("a", 1, weight=3), competent("b", 4, weight=1)], "equal", "equal", [0.5, 0.5]),
        (
            [competent("a", 1, weight=3), competent("b", 4, weight=1)],
            "competence",
            "competence",
            [0.2, 0.8],
        ),
    ],
)
def test_member_weighting(members, mode, basis, weights):
    result = member_weights(members, [], Settings(member_weighting=mode))
    assert (result.basis, result.weights) == (basis, pytest.approx(weights))


def test_an_expert_who_has_not_finished_is_left_out():
    study = case("yarn-mill")
    result = evaluate(replace(study, experts=[*study.experts, study.experts[0][:4]]))
    assert result.weights.members.weights == pytest.approx([0.4269, 0.2443, 0.3288], abs=5e-5)
    assert caveat(result, "expert_incomplete")["expert"] == len(study.experts)


def test_each_fallback_of_the_weights_is_reported():
    result = evaluate(study_of(ONE_ROW * 2, [competent("a", 3, weight=1), Member("b")]))
    assert caveat(result, "direct_weights_unused")
    assert caveat(result, "equal_member_weights")["members"] == ["b"]
    assert caveat(result, "equal_factor_weights")["members"] == ["a", "b"]
    assert caveat(evaluate(study_of(ONE_ROW, [competent("a", 3)])), "no_expert")


def test_a_zero_chang_weight_is_reported():
    result = evaluate(study_of(ONE_ROW, [Member("a", factor_comparisons=SEVERITY_FIRST)]))
    assert result.weights.pooled["fuzzy_topsis"].tolist() == [0, 1, 0]
    assert [
        (c["factor"], c["methods"]) for c in result.caveats if c["code"] == "factor_ignored"
    ] == [(factor, ["grey_fuzzy_ahp", "fuzzy_topsis", "fuzzy_vikor"]) for factor in "OD"]


def test_pooling_leaves_out_those_who_did_not_compare_or_have_no_weight():
    voice = Member("a", weight=1, factor_comparisons=SEVERITY_FIRST)
    contrary = [(b, a, term) for a, b, term in SEVERITY_FIRST]
    others = [Member("b", weight=5), Member("c", weight=0, factor_comparisons=contrary)]
    alone = evaluate(study_of(ONE_ROW, [voice])).weights.pooled
    for key, weights in evaluate(study_of(ONE_ROW * 3, [voice, *others])).weights.pooled.items():
        assert weights == pytest.approx(alone[key])


def test_set_factor_weights_replace_all_but_grey_equal():
    result = evaluate(with_settings(case("yarn-mill"), factor_weights={"S": 2, "O": 1, "D": 1}))
    for weights in (*result.weights.factors, *result.weights.pooled.values()):
        assert weights.tolist() == [0.25, 0.5, 0.25]
    assert result.outcomes["grey_equal"].tables["weights"] == pytest.approx([1 / 3] * 3)


def test_a_shortlist_narrows_the_comparisons():
    result = evaluate(replace(case("shoe-soles"), shortlist=["2", "3"]))
    np.testing.assert_allclose(result.weights.priorities, [np.nan, 2 / 3, 1 / 3, np.nan, np.nan])
    assert result.ranks["ahp_rpn"][[0, 3, 4]].tolist() == [0, 0, 0]


def test_a_shortlist_that_is_too_long_or_not_compared_is_reported():
    study = case("yarn-mill")
    too_long = evaluate(replace(study, shortlist=study.refs[:11]))
    assert caveat(too_long, "shortlist_too_long")["count"] == 11
    assert not too_long.ranks["ahp_rpn"].any()
    assert caveat(evaluate(replace(study, shortlist=study.refs[:10])), "shortlist_not_compared")
