"""Scenarios, sweeps and members left out, against the papers and against brute force."""

import numpy as np
import pytest

from apps.scoring.methods import WEIGHTED_METHODS
from apps.scoring.risk_models import hybrid_sweeps as sweeps
from apps.scoring.scales import FACTORS
from apps.scoring.sensitivity import variants
from apps.scoring.sensitivity.reading import Gauge, panel_of
from tests.scoring.studies import case, expected, study_of, with_settings

WEIGHTS = {"O": 0.22, "S": 0.47, "D": 0.31}


def read(study, method):
    return Gauge(method).read(panel_of(study))


def set_to(study, parameter, value):
    """The study as a user would set it up, with no help from the sweep's own code."""
    if parameter not in FACTORS:
        return with_settings(study, **{parameter: value})
    rest = (1 - value) / (1 - WEIGHTS[parameter])
    weights = {f: value if f == parameter else weight * rest for f, weight in WEIGHTS.items()}
    return with_settings(study, factor_weights=weights)


def test_all_forty_ranks_of_kutlus_scenario_table():
    study = case("assembly-line")
    studies = [study, *(variants.with_weights(study, w) for w in sweeps.PUBLISHED_SCENARIOS)]
    columns = ["rank", "case1", "case2", "case3", "case4"]

    ranks = [read(one, "fuzzy_topsis").ranks.tolist() for one in studies]

    assert ranks == [expected("assembly-line", f"printed_{column}") for column in columns]
    assert np.size(ranks) == 40


def test_the_yarn_mill_without_each_member():
    study = case("yarn-mill")

    without = [read(variants.without_member(study, m), "rpn1") for m in variants.raters(study)]

    assert [reading.act_now.sum() for reading in without] == [14, 18, 23]


def test_only_those_who_rated_are_left_out():
    assert variants.raters(study_of([[(2, 3, 4)], [(0, 0, 0)], [(5, 0, 5)], [(1, 1, 1)]])) == [0, 3]


def test_zeta_of_one_moves_22_ranks_of_the_yarn_mill():
    study = case("yarn-mill")

    sweep = sweeps.sweep(panel_of(study), Gauge("rpn1"), "zeta")

    assert sweep.values[[0, -1]].tolist() == [0.1, 1]
    assert (sweep.ranks[-1] != read(study, "rpn1").ranks).sum() == 22


@pytest.mark.parametrize("method", WEIGHTED_METHODS)
@pytest.mark.parametrize("parameter", sweeps.RANGES)
def test_each_point_of_a_sweep_is_the_study_scored_afresh(method, parameter):
    study = with_settings(case("yarn-mill"), factor_weights=WEIGHTS)

    sweep = sweeps.sweep(panel_of(study), Gauge(method), parameter)

    for point in (0, 7, 13, -1):
        afresh = read(set_to(study, parameter, sweep.values[point]), method)
        assert sweep.ranks[point].tolist() == afresh.ranks.tolist()
        assert sweep.act_now[point].tolist() == afresh.act_now.tolist()


@pytest.mark.parametrize("method", ["rpn3", "fuzzy_topsis"])
@pytest.mark.parametrize("parameter", sweeps.RANGES)
def test_an_answer_holds_all_over_its_range_and_not_beyond(method, parameter):
    study = with_settings(case("yarn-mill"), factor_weights=WEIGHTS)
    plain, (lowest, highest, _points) = read(study, method), sweeps.RANGES[parameter]

    sweep = sweeps.sweep(panel_of(study), Gauge(method), parameter)

    for answer, (low, high) in (("first", sweep.first_holds), ("act_now", sweep.act_now_holds)):

        def holds(value, answer=answer):
            afresh = read(set_to(study, parameter, value), method)
            return np.array_equal(getattr(afresh, answer), getattr(plain, answer))

        assert low <= sweep.current <= high
        assert all(map(holds, np.linspace(low, high, 12)))
        assert low == lowest or not holds(low - 2 * sweeps.PRECISION)
        assert high == highest or not holds(high + 2 * sweeps.PRECISION)


@pytest.mark.parametrize("factor", FACTORS)
def test_with_weights_of_their_own_a_sweep_passes_through_the_plain_result(factor):
    study = case("yarn-mill")
    panel, column = panel_of(study), FACTORS.index(factor)
    turned = sweeps.dial(panel, "rpn3", factor)

    sweep = sweeps.sweep(panel, Gauge("rpn3"), factor)

    now = sweep.values.tolist().index(sweep.current)
    assert sweep.ranks[now].tolist() == read(study, "rpn3").ranks.tolist()
    for value in (0, 0.13, 0.77, 1):
        own = turned.panel_at(value).factor_weights
        assert own.sum(axis=1) == pytest.approx(1)
        assert panel.member_weights @ own[:, column] == pytest.approx(value)


def test_a_factor_that_has_all_the_weight_hands_it_to_the_others_equally():
    panel = panel_of(study_of([[(2, 9, 4), (8, 3, 6)]], factor_weights={"O": 0, "S": 1, "D": 0}))

    moved = sweeps.dial(panel, "rpn1", "S").panel_at(0.4)

    assert moved.factor_weights[0] == pytest.approx([0.3, 0.4, 0.3])


def test_a_setting_outside_the_usual_range_is_swept_from_where_it_stands():
    study = with_settings(case("radiator"), zeta=0.02)

    sweep = sweeps.sweep(panel_of(study), Gauge("rpn1"), "zeta")

    assert sweep.values[:2].tolist() == [0.02, 0.1]
    assert sweep.first_holds[0] == 0.02


@pytest.mark.parametrize("factor", FACTORS)
def test_the_ends_of_the_reach_find_all_that_tip_inside_it(factor):
    study = case("yarn-mill")
    panel, gauge = panel_of(study), Gauge("rpn3")
    turned, plain = sweeps.dial(panel, "rpn3", factor), gauge.read(panel).act_now
    values = np.linspace(turned.current - 0.1, turned.current + 0.1, 81)

    crossed = np.any([gauge.read(turned.panel_at(v)).act_now != plain for v in values], axis=0)

    assert crossed.any()
    assert sweeps.tipped_within(panel, gauge, factor, 0.1).tolist() == crossed.tolist()
