"""Gaps, ties, thresholds and rounding."""

from collections import Counter
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from apps.scoring.agreement import kendalls_w, spearman
from apps.scoring.engine import evaluate
from apps.scoring.inputs import Actions, Member
from apps.scoring.methods.action_priority import LETTERS
from apps.scoring.ranking import act_now, average_ranks, competition_ranks
from apps.scoring.scales import RATING_SCALES, Level, RatingScale
from tests.scoring.studies import caveat, study_of

NAN = np.nan


def letters(result):
    return [LETTERS[int(score)] for score in result.outcomes["action_priority"].scores]


def test_ranks_tie_within_the_tolerance_and_skip_the_unscored():
    scores = np.array([0.5, NAN, 0.2, 0.2 + 5e-10, 0.2 + 5e-9])
    assert competition_ranks(scores).tolist() == [4, 0, 1, 1, 3]
    assert competition_ranks(scores, low_is_urgent=False).tolist() == [1, 0, 3, 3, 2]
    np.testing.assert_equal(average_ranks(scores), [4, NAN, 1.5, 1.5, 3])


def test_the_threshold_forgives_float_noise_but_not_rounding():
    assert act_now(np.array([0.6, 0.1 * 6, 0.60001, NAN]), 0.6).tolist() == [
        True,
        True,
        False,
        False,
    ]


def test_an_incomplete_rating_counts_for_nothing_but_the_flag_and_the_dispute():
    full = [(2, 3, 4), (5, 5, 5)]
    result = evaluate(study_of([full, [(0, 10, 0), (5, 5, 5)]]))
    alone = evaluate(study_of([full]))
    assert result.outcomes["rpn1"].scores == pytest.approx(alone.outcomes["rpn1"].scores)
    assert result.flagged.tolist() == result.disputed.tolist() == [True, False]
    assert caveat(result, "partly_rated")["refs"] == ["1"]


def test_a_row_rated_only_by_a_weightless_member_is_unrated_yet_flagged():
    members = [Member("a", weight=1), Member("b", weight=0)]
    result = evaluate(study_of([[(2, 2, 2), (0, 0, 0)], [(2, 2, 2), (9, 9, 9)]], members))
    assert result.ranks["rpn3"].tolist() == [1, 0]
    assert result.flagged.tolist() == [False, True]
    assert caveat(result, "unrated")["refs"] == ["2"]
    assert caveat(result, "weightless_members")["members"] == ["b"]


@pytest.mark.parametrize(
    ("scale", "positions"), [("ten_point", (8, 9)), ("five_point", (4, 5)), ("seven_term", (5, 6))]
)
def test_where_each_scale_flags(scale, positions):
    study = study_of([[(1, p, 1) for p in positions]], rating_scale=RATING_SCALES[scale])
    assert evaluate(study).flagged.tolist() == [False, True]


def test_the_lightest_live_rated_action_speaks_for_the_failure_mode():
    study = study_of([[(5, 5, 5), (5, 5, 5), (0, 0, 0)]], action_rows=[0, 2, 0, 0, 0, 1])
    study.actions.scores[0] = np.array([0.75, 0.5, 0, 0.25, 0, 0])[:, None]
    study.actions.dropped[[2, 5]] = True
    study.actions.scores[0, 4, 0] = NAN
    result = evaluate(study)
    np.testing.assert_allclose(result.actions.rpn2, [0.75, 0.5, 0, 0.25, NAN, 0])
    np.testing.assert_allclose(result.outcomes["rpn2"].scores, [0.25, NAN, NAN])
    np.testing.assert_allclose(result.outcomes["rpn3"].scores, [0.95 * 0.5 + 0.05 * 0.25, 0.5, NAN])
    assert caveat(result, "no_rated_action")["refs"] == ["2"]
    assert caveat(result, "action_partly_rated")["refs"] == ["1"]
    assert caveat(result, "equal_action_weights")["members"] == ["M1"]


def test_action_criteria_are_data():
    member = Member("a", action_comparisons=[("price", "noise", "equal")])
    actions = Actions.blank(1, [0], 2)
    actions.scores[0, 0] = (1, 0.5)
    study = replace(
        study_of([[(2, 2, 2)]], [member]), actions=actions, action_criteria=("price", "noise")
    )
    assert evaluate(study).outcomes["rpn2"].scores == pytest.approx([0.75])


def test_someone_who_only_rates_afterwards_borrows_the_teams_bounds():
    study = study_of([[(9, 9, 9)], [(0, 0, 0)]], action_rows=[0])
    study.actions.ratings_after[1, 0] = (5, 5, 5)
    result = evaluate(study)
    assert result.actions.rpn1_after == pytest.approx([(1 + 4) / (4 + 4)])
    assert caveat(result, "borrowed_bounds")["members"] == ["M2"]
    assert caveat(result, "after_partly_rated")["refs"] == ["1"]


def test_one_row_constant_columns_and_ties_are_reported():
    assert caveat(evaluate(study_of([[(2, 3, 4)]])), "single_row")
    result = evaluate(study_of([[(2, 3, 4), (4, 3, 2)]]))
    assert caveat(result, "constant_factor")["factor"] == "S"
    assert {"rpn1", "classic"} <= set(caveat(result, "ties")["methods"])


def test_action_priority_over_every_combination():
    combinations = list(product(range(1, 11), repeat=3))
    found = dict(zip(combinations, letters(evaluate(study_of([combinations]))), strict=True))
    assert Counter(found.values()) == {"H": 318, "M": 214, "L": 468}
    assert [found[2, 9, d] for d in (7, 6, 4, 1)] == list("HMLL")
    assert [found[8, s, 5] for s in (4, 3, 1)] == list("HML")


@pytest.mark.parametrize("team_size", [2, 6, 12, 14, 20])
def test_action_priority_rounds_a_half_up(team_size):
    ratings = [[(3, 9, 7)], [(4, 8, 6)]] * (team_size // 2)
    rounded = evaluate(study_of(ratings)).outcomes["action_priority"].tables["rounded"]
    assert rounded.tolist() == [[4, 9, 7]]


def test_action_priority_follows_the_top_value_and_not_the_scales_key():
    levels = (Level("low", 1, (1, 1, 5)), Level("high", 10, (5, 10, 10)))
    own = RatingScale("five_point", levels, flag_from=10, dispute_gap=9)
    assert letters(evaluate(study_of([[(2, 2, 2)]], rating_scale=own))) == ["H"]
    five = evaluate(study_of([[(5, 5, 5)]], rating_scale=RATING_SCALES["five_point"]))
    assert five.ranks["action_priority"].tolist() == [0]


def test_kendalls_w_with_ties():
    # Rank sums 2.5, 3.5 and 6 give S = 6.5; one tied pair gives T = 6.
    assert kendalls_w(np.array([[1.0, 1, 2], [1, 2, 3]])) == pytest.approx(12 * 6.5 / (96 - 12))
    assert kendalls_w(np.ones((2, 3))) is None
    assert kendalls_w(np.array([[1.0, 2]])) is None


def test_agreement_ignores_a_member_who_rated_nothing():
    ratings = [[(2, 2, 2), (5, 5, 5)]] * 2 + [[(0, 0, 0)] * 2]
    result = evaluate(study_of(ratings))
    assert (result.kendalls_w, result.rated_by_all) == (1, 2)


def test_spearman_uses_average_ranks_of_the_common_rows():
    first, second = np.array([1.0, 1, 2, NAN]), np.array([1.0, 2, 3, 0])
    assert spearman(first, second) == pytest.approx(3**0.5 / 2)
    assert spearman(np.ones(4), second) is None
    assert spearman(np.full(4, NAN), second) is None


@pytest.mark.parametrize(
    ("scale", "near", "far"), [("ten_point", 4, 5), ("five_point", 2, 3), ("seven_term", 3, 4)]
)
def test_a_dispute_is_measured_in_values_and_not_in_levels(scale, near, far):
    ratings = [[(1, 1, 1), (1, 1, 1)], [(near, near, near), (1, 1, far)]]
    result = evaluate(study_of(ratings, rating_scale=RATING_SCALES[scale]))
    assert result.disputed.tolist() == [False, True]


@pytest.mark.parametrize(("bounds", "score"), [("published", 3), ("observed", 1), ("scale", 1)])
def test_a_member_who_rated_only_ones(bounds, score):
    result = evaluate(study_of([[(1, 1, 1)]], grey_bounds=bounds))
    assert result.outcomes["rpn1"].scores == pytest.approx([score])
