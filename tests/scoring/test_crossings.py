import json
from dataclasses import replace

from apps.scoring.engine import evaluate
from apps.scoring.risk_models.hybrid_crossings import find_crossings, take_baseline
from tests.scoring.studies import case, with_row, with_settings


def crossings(before, after):
    baseline = take_baseline(evaluate(before), range(len(before.refs)))
    return find_crossings(json.loads(json.dumps(baseline)), evaluate(after), range(len(after.refs)))


def test_an_extreme_hazard_is_named_with_the_eleven_it_pushes_out():
    study = case("yarn-mill")
    found = crossings(study, with_row(study, (10, 10, 10)))
    assert [move.to_act_now for move in found.moves if move.score == "rpn1"] == [False] * 11
    assert (found.reasons, found.stretching_rows) == (["bounds"], [50])


def test_removing_it_brings_them_back():
    study = case("yarn-mill")
    found = crossings(with_row(study, (10, 10, 10)), study)
    assert [move.to_act_now for move in found.moves if move.score == "rpn1"] == [True] * 11
    assert found.stretching_rows == []


def test_scale_bounds_move_nothing_else():
    study = with_settings(case("yarn-mill"), grey_bounds="scale")
    assert not crossings(study, with_row(study, (10, 10, 10))).moves


def test_a_row_moved_by_its_own_ratings_is_not_listed():
    study = case("yarn-mill")
    ratings = study.ratings.copy()
    ratings[:, 0] = 10
    found = crossings(study, replace(study, ratings=ratings))
    assert found.stretching_rows == [0]
    assert found.moves
    assert all(move.row != 0 for move in found.moves)


def test_chosen_settings_are_no_surprise():
    study = case("yarn-mill")
    assert not crossings(study, with_settings(study, rpn1_threshold=0.5)).moves
    assert not crossings(study, with_settings(study, grey_bounds="observed")).moves


def test_a_change_of_member_weights_is_given_as_the_reason():
    study = case("yarn-mill")
    members = [replace(m, weight=w) for m, w in zip(study.members, (1, 20, 1), strict=True)]
    assert crossings(study, replace(study, members=members)).reasons == ["member_weights"]
