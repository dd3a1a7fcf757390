"""The four published cases, and every figure that docs/method.md quotes from them."""

import numpy as np
import pytest

from apps.scoring.engine import evaluate
from tests.scoring.studies import case, expected, right_risks, with_members, with_row, with_settings


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("yarn-mill", "rpn1"),
        ("yarn-mill", "rpn2"),
        ("yarn-mill", "rpn3"),
        ("radiator", "classic"),
        ("radiator", "grey_equal"),
        ("radiator", "grey_fuzzy_ahp"),
        ("assembly-line", "fuzzy_topsis"),
        ("shoe-soles", "classic"),
        ("shoe-soles", "ahp_rpn"),
        ("shoe-soles", "promethee"),
    ],
)
def test_scores_match_the_recomputed_columns(name, method):
    assert evaluate(case(name)).outcomes[method].scores == pytest.approx(
        expected(name, method), abs=1e-6
    )


@pytest.mark.parametrize(
    ("name", "method", "column"),
    [
        ("yarn-mill", "rpn1", "printed_rpn1_rank"),
        ("yarn-mill", "rpn3", "rpn3_rank"),
        ("assembly-line", "fuzzy_topsis", "printed_rank"),
        ("shoe-soles", "ahp_rpn", "ahp_rpn_rank"),
        ("shoe-soles", "promethee", "promethee_rank"),
    ],
)
def test_ranks_match(name, method, column):
    assert evaluate(case(name)).ranks[method].tolist() == expected(name, column)


@pytest.mark.parametrize(
    ("column", "weights"),
    [
        ("printed_case1", (0.6, 0.2, 0.2)),
        ("printed_case2", (0.5, 0.25, 0.25)),
        ("printed_case3", (0.4, 0.3, 0.3)),
        ("printed_case4", (0.4, 0.2, 0.4)),
    ],
)
def test_kutlus_scenarios(column, weights):
    weights = dict(zip("SOD", weights, strict=True))
    result = evaluate(with_settings(case("assembly-line"), factor_weights=weights))
    assert result.ranks["fuzzy_topsis"].tolist() == expected("assembly-line", column)


def test_kutlus_weights():
    weights = evaluate(case("assembly-line")).weights.pooled["fuzzy_topsis"]
    assert weights == pytest.approx([0.201, 0.468, 0.331], abs=5e-4)


def test_yarn_mill_weights_counts_and_agreement():
    result = evaluate(case("yarn-mill"))
    members = result.weights.members
    assert members.criterion_weights == pytest.approx(
        [0.3345, 0.43, 0.0763, 0.0335, 0.1257], abs=5e-5
    )
    assert members.weights == pytest.approx([0.4269, 0.2443, 0.3288], abs=5e-5)
    assert (result.act_now["rpn1"].sum(), result.act_now["rpn3"].sum()) == (16, 21)
    assert (result.ranks["rpn3"].argsort()[:3] + 1).tolist() == [15, 11, 46]
    assert (np.flatnonzero(result.flagged) + 1).tolist() == [11]
    assert result.disputed.sum() == 19
    assert result.kendalls_w == pytest.approx(0.696, abs=5e-4)
    assert max(c.get("ratio", 0) for c in result.caveats) == pytest.approx(0.59, abs=5e-3)


def test_rating_again_after_an_action_keeps_the_first_bounds():
    study = case("yarn-mill")
    study.actions.ratings_after[:, 45] = [(2, 3, 2), (2, 4, 2), (1, 3, 2)]
    result = evaluate(study)
    assert result.outcomes["rpn1"].scores[45] == pytest.approx(0.4802, abs=5e-5)
    assert result.actions.rpn1_after[45] == pytest.approx(0.9180, abs=5e-5)
    assert result.actions.rpn3_after[45] == pytest.approx(0.95 * 0.9180 + 0.05 * 0.5552, abs=1e-4)
    assert np.isnan(np.delete(result.actions.rpn3_after, 45)).all()


def test_scale_bounds_pick_the_same_sixteen_at_a_lower_threshold():
    study = case("yarn-mill")
    on_scale = evaluate(with_settings(study, grey_bounds="scale", rpn1_threshold=0.53))
    assert (on_scale.act_now["rpn1"] == evaluate(study).act_now["rpn1"]).all()


def test_a_rare_fatal_hazard_ranks_low_but_is_flagged():
    result = evaluate(with_row(case("yarn-mill"), (1, 10, 1)))
    assert (result.ranks["rpn1"][-1], result.flagged[-1]) == (45, True)


def test_one_extreme_hazard_shortens_the_others_list():
    assert evaluate(with_row(case("yarn-mill"), (10, 10, 10))).act_now["rpn1"][:-1].sum() == 5


@pytest.mark.parametrize(("kept", "urgent"), [([1, 2], 14), ([0, 2], 18), ([0, 1], 23)])
def test_each_member_left_out(kept, urgent):
    assert evaluate(with_members(case("yarn-mill"), kept)).act_now["rpn1"].sum() == urgent


def test_zeta_changes_the_order():
    study = case("yarn-mill")
    moved = evaluate(with_settings(study, zeta=1)).ranks["rpn1"] != evaluate(study).ranks["rpn1"]
    assert moved.sum() == 22


def test_the_thesiss_least_consistent_answers_warn_and_still_count():
    result = evaluate(case("yarn-mill"))
    ratios = [found["ratio"] for found in result.caveats if found["code"] == "inconsistent"]
    assert min(ratios) > 0.10
    assert max(ratios) == pytest.approx(0.59, abs=0.005)


def test_fuzzy_vikor_on_the_yarn_mill():
    result = evaluate(case("yarn-mill"))
    right = [float(row["fuzzy_vikor"]) for row in right_risks("yarn-mill", "hybrid")]
    assert result.outcomes["fuzzy_vikor"].scores == pytest.approx(right, abs=1e-7)
    leading = result.ranks["fuzzy_vikor"].argsort()[:3]
    assert [result.study.refs[row] for row in leading] == ["46", "15", "11"]
