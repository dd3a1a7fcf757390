"""The five risk models against their right answers, and what must hold for any ratings."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.scoring.engine import evaluate
from apps.scoring.inputs import Actions, Member, OwnModel, Settings, Study
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.scales import RATING_SCALES, Factor
from tests import factories
from tests.scoring.studies import case, right_risks, with_row, with_settings

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
WITHOUT_GREY = [key for key in RISK_MODELS if key != "hybrid"]


def rated(risk_model, values, weights=None, **chosen):
    """`values[member][row]` holds a value for each factor, or None."""
    chosen = Settings(risk_model=risk_model, **chosen)
    positions = [
        {None: 0} | {level.value: n for n, level in enumerate(factor.levels, 1)}
        for factor in chosen.model.factors
    ]
    ratings = [[[*map(dict.get, positions, rating)] for rating in own] for own in values]
    return of_positions(chosen, np.array(ratings, dtype=np.int16), weights)


def of_positions(chosen, ratings, weights=None):
    members, rows, factors = ratings.shape
    return Study(
        settings=chosen,
        members=[Member(f"M{n}", w) for n, w in enumerate(weights or [None] * members)],
        refs=[str(row) for row in range(1, rows + 1)],
        ratings=ratings,
        actions=Actions.blank(members, [], 5, factors),
    )


def workplace(name):
    data = factories.case(name)
    key = data["settings"]["risk_model"]
    values = [
        [
            [mode["ratings"].get(member["id"], {}).get(f) for f in RISK_MODELS[key].factor_keys]
            for mode in data["failure_modes"]
        ]
        for member in data["members"]
    ]
    return rated(key, values, [member.get("weight") for member in data["members"]])


def bands(study):
    keys = [*(band.key for band in study.settings.model.bands), ""]
    return [keys[band] for band in evaluate(study).risk.bands]


@pytest.mark.parametrize(
    ("name", "key"),
    [
        *(("yarn-mill", key) for key in ("hybrid", "classic", "action_priority")),
        ("metal-shop", "fine_kinney"),
        ("bakery", "matrix"),
    ],
)
def test_the_right_answers(name, key):
    study = with_settings(case(name), risk_model=key) if name == "yarn-mill" else workplace(name)
    result, right = evaluate(study), right_risks(name, key)
    letters = study.settings.model.letters
    scores = [letters.index(r["score"]) if letters else float(r["score"] or "nan") for r in right]
    np.testing.assert_allclose(result.risk.scores, scores, atol=1e-7)
    assert result.risk.ranks.tolist() == [int(row["rank"] or 0) for row in right]
    assert bands(study) == [row["band"] for row in right]
    assert result.risk.act_now.tolist() == [row["priority"] == "act_now" for row in right]
    assert result.flagged.tolist() == [row["flagged"] == "true" for row in right]
    assert not result.standings.today.overlooked.any()


@pytest.mark.parametrize(("rule", "shift"), [("higher", 0), ("lower", 1)])
def test_a_fine_kinney_score_on_a_cut(rule, shift):
    on_cuts = [(1, 10, 40), (0.2, 10, 100), (1, 10, 7), (0.1, 2, 100)]
    keys = ["very_high", "high", "medium", "low", "very_low"]
    assert bands(rated("fine_kinney", [on_cuts], on_boundary=rule)) == keys[shift : shift + 4]


def test_the_teams_level_is_the_worst_that_half_of_the_weight_reaches():
    values = [[(1, 5)], [(2, 3)], [(4, 1)]]
    for weights, level in [([1, 1, 1], [2, 3]), ([0.1, 0.2, 0.3], [4, 3]), ([5, 3, 2], [2, 5])]:
        assert evaluate(rated("matrix", values, weights)).panel.team_values.tolist() == [level]


def test_disputes_go_by_levels_and_the_other_methods_give_nothing():
    result = evaluate(rated("fine_kinney", [[(0.1, 1, 7), (1, 1, 15)], [(1, 1, 7), (1, 1, 100)]]))
    assert result.disputed.tolist() == [True, False]
    assert all(np.isnan(outcome.scores).all() for outcome in result.outcomes.values())


def test_a_smaller_matrix_has_its_cuts_stretched_and_flags_its_top_level():
    own = OwnModel(tuple(Factor.of(key, [1, 2, 3]) for key in "OS"))
    study = rated("matrix", [[(3, 3), (2, 3), (2, 2), (1, 2)]], own=own)
    assert bands(study) == ["very_high", "high", "medium", "low"]
    assert evaluate(study).flagged.tolist() == [True, True, False, False]


def test_a_five_point_scale_is_stretched_for_action_priority_and_has_its_own_threshold():
    five = RATING_SCALES["five_point"]
    study = rated("action_priority", [[(3, 4, 2), (2, 3, 2)]], rating_scale=five)
    assert bands(study) == ["high", "low"]  # (6, 8, 3) and (3, 6, 3)
    assert np.isnan(evaluate(study).outcomes["action_priority"].scores).all()
    assert bands(with_settings(study, risk_model="classic")) == ["act_now", "planned"]


def test_a_fatal_daily_hazard_in_plain_sight_is_overlooked():
    study = with_row(case("yarn-mill"), (10, 10, 1))
    overlooked = {
        key: evaluate(with_settings(study, risk_model=key, classic_threshold=150))
        .standings.today.overlooked.nonzero()[0]
        .tolist()
        for key in ("hybrid", "classic", "action_priority")
    }
    assert (50 in overlooked["hybrid"], 50 in overlooked["classic"]) == (True, True)
    assert overlooked["action_priority"] == []


@st.composite
def changed_studies(draw, key):
    """A study, and the same with one rating of its first row made worse."""
    chosen = Settings(risk_model=key, rating_scale=draw(st.sampled_from([*RATING_SCALES.values()])))
    tops = [len(factor.levels) for factor in chosen.model.factors]
    weights = draw(st.lists(st.sampled_from([1, 0.3, 7]), min_size=1, max_size=4))
    row = st.tuples(*(st.integers(1, top) for top in tops))
    ratings = np.array([[draw(row) for _row in range(3)] for _member in weights], dtype=np.int16)
    member, factor = draw(st.integers(0, len(weights) - 1)), draw(st.integers(0, len(tops) - 1))
    worse = ratings.copy()
    worse[member, 0, factor] = draw(st.integers(int(ratings[member, 0, factor]), tops[factor]))
    study = of_positions(chosen, ratings, weights)
    return study, replace(study, ratings=worse)


@pytest.mark.parametrize("key", WITHOUT_GREY)
@quick
@given(data=st.data())
def test_a_worse_rating_lowers_no_band_and_changes_no_other_row(key, data):
    before, after = (evaluate(study).risk for study in data.draw(changed_studies(key)))
    assert after.bands[0] <= before.bands[0]
    assert after.scores[0] >= before.scores[0] - 1e-9
    np.testing.assert_array_equal(after.scores[1:], before.scores[1:])
    np.testing.assert_array_equal(after.bands[1:], before.bands[1:])
