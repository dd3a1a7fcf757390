"""What must hold for any study."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from apps.scoring.engine import evaluate
from apps.scoring.inputs import GREY_BOUNDS, Member
from apps.scoring.methods import METHODS
from apps.scoring.methods.promethee import partial_flows
from apps.scoring.scales import ACTION_SCORES, COMPARISON_SCALES, FACTORS, RATING_SCALES
from tests.scoring import reference
from tests.scoring.studies import case, study_of, with_members, with_settings

quick = settings(max_examples=60, derandomize=True, deadline=None, database=None)


@st.composite
def studies(draw):
    scale = draw(st.sampled_from(list(RATING_SCALES.values())))
    comparison_scale = draw(st.sampled_from(list(COMPARISON_SCALES)))
    terms = st.sampled_from(list(COMPARISON_SCALES[comparison_scale]))
    count, rows = draw(st.integers(1, 4)), draw(st.integers(1, 6))
    members = [
        Member(
            f"M{number}",
            weight=draw(st.sampled_from([1, 0.3, 7, 0])),
            factor_comparisons=[
                (*draw(st.permutations(pair)), draw(terms)) for pair in combinations(FACTORS, 2)
            ][: draw(st.sampled_from([3, 3, 2]))],
        )
        for number in range(count)
    ]
    levels = st.sampled_from([*range(1, len(scale.levels) + 1), 0])
    study = study_of(
        draw(arrays(np.int16, (count, rows, 3), elements=levels, fill=st.nothing())),
        members,
        draw(st.lists(st.integers(0, rows - 1), max_size=4)),
        rating_scale=scale,
        comparison_scale=comparison_scale,
        grey_bounds=draw(st.sampled_from(GREY_BOUNDS)),
        zeta=draw(st.sampled_from([0.1, 0.5, 1])),
    )
    scores = st.sampled_from([*ACTION_SCORES, *ACTION_SCORES, np.nan])
    study.actions.scores[:] = draw(arrays(float, study.actions.scores.shape, elements=scores))
    return study


def assert_same(actual, wanted):
    np.testing.assert_allclose(actual, wanted, rtol=0, atol=1e-9)


@quick
@given(studies())
def test_array_code_agrees_with_the_obvious_code(study):
    result = evaluate(study)
    pooled, zeta = result.weights.pooled, study.settings.zeta
    rows = reference.rated_rows(study, result.weights.members.weights)
    flows = reference.promethee_flows(rows, pooled["promethee"])
    wanted = {
        "rpn1": reference.rpn1(study, rows, result.weights.factors),
        "classic": {row: math.prod(own) for row, own in reference.team_values(rows).items()},
        "grey_equal": reference.team_grey(rows, [1 / 3] * 3, zeta),
        "grey_fuzzy_ahp": reference.team_grey(rows, pooled["grey_fuzzy_ahp"], zeta),
        "fuzzy_topsis": reference.fuzzy_topsis(rows, pooled["fuzzy_topsis"]),
        "promethee": {row: leaving - entering for row, (leaving, entering) in flows.items()},
    }
    every_row = range(len(study.refs))
    for key, scores in wanted.items():
        assert_same(result.outcomes[key].scores, [scores.get(row, np.nan) for row in every_row])
    assert_same(
        np.transpose(partial_flows(result.outcomes["promethee"])),
        [flows.get(row, (np.nan, np.nan)) for row in every_row],
    )


@quick
@given(studies(), st.data())
def test_the_order_of_rows_and_members_changes_nothing(study, data):
    rows = np.array(data.draw(st.permutations(range(len(study.refs)))))
    shuffled = with_members(study, data.draw(st.permutations(range(len(study.members)))))
    shuffled = replace(
        shuffled,
        refs=[study.refs[row] for row in rows],
        ratings=shuffled.ratings[:, rows],
        actions=replace(shuffled.actions, rows=rows.argsort()[study.actions.rows]),
    )
    before, after = evaluate(study), evaluate(shuffled)
    for key in METHODS:
        assert_same(after.outcomes[key].scores, before.outcomes[key].scores[rows])
        assert (after.ranks[key] == before.ranks[key][rows]).all()


@quick
@given(studies(), st.data())
def test_with_fixed_bounds_a_worse_rating_never_lowers_urgency(study, data):
    study = with_settings(study, grey_bounds="scale")
    cell = tuple(data.draw(st.integers(0, size - 1)) for size in study.ratings.shape)
    worse = study.ratings.copy()
    worse[cell] += 0 < worse[cell] < len(study.settings.rating_scale.levels)
    before, after = evaluate(study), evaluate(replace(study, ratings=worse))
    row = cell[1]
    for key in ("rpn1", "rpn3"):
        assert not after.outcomes[key].scores[row] > before.outcomes[key].scores[row] + 1e-12
        assert after.ranks[key][row] <= before.ranks[key][row]
        assert_same(*(np.delete(r.outcomes[key].scores, row) for r in (before, after)))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bounds", GREY_BOUNDS)
@pytest.mark.parametrize("level", [1, 10])
@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (3, 1), (7, 4)])
def test_uniform_studies_get_finite_tied_scores(shape, level, bounds):
    result = evaluate(study_of(np.full((*shape, 3), level), grey_bounds=bounds))
    for key in METHODS.keys() - {"rpn2", "ahp_rpn"}:
        assert np.isfinite(result.outcomes[key].scores).all()
        assert (result.ranks[key] == 1).all()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bounds", GREY_BOUNDS)
@pytest.mark.parametrize("shape", [(0, 0), (0, 2), (2, 0), (2, 3)])
def test_nothing_rated_is_never_ranked_or_urgent(shape, bounds):
    result = evaluate(study_of(np.zeros((*shape, 3)), grey_bounds=bounds))
    assert all(ranks.tolist() == [0] * shape[1] for ranks in result.ranks.values())
    assert not result.act_now["rpn3"].any()
    assert result.kendalls_w is None


@pytest.mark.parametrize("key", METHODS)
@pytest.mark.parametrize(
    "field", ["ratings", "member_weights", "factor_weights", "action_weights", "pooled_weights"]
)
def test_a_batch_scores_as_its_members_do_one_by_one(key, field):
    panel = evaluate(replace(case("yarn-mill"), shortlist=["1", "2"])).panel
    random = np.random.default_rng(1)
    batch = {
        "ratings": random.integers(1, 11, (4, *panel.ratings.shape)),
        "factor_weights": random.dirichlet([5] * 3, (4, 3)),
        "action_weights": random.dirichlet([5] * 5, (4, 3)),
    }.get(field, random.dirichlet([5] * 3, 4))

    def score(value):
        if field == "pooled_weights":
            value = dict.fromkeys(panel.pooled_weights, value)
        return METHODS[key].function(replace(panel, **{field: value})).scores

    assert_same(np.broadcast_to(score(batch), (4, 50)), [score(one) for one in batch])


@quick
@given(studies())
def test_pooled_weights_agree_with_the_obvious_code(study):
    weights, terms = evaluate(study).weights, COMPARISON_SCALES[study.settings.comparison_scale]
    compared = [
        (weight, {(a, b): terms[term] for a, b, term in member.factor_comparisons})
        for member, weight in zip(study.members, weights.members.weights, strict=True)
        if weight and len(member.factor_comparisons) == 3
    ] or [(1, {})]
    total = sum(weight for weight, _ in compared)
    wanted = reference.pooled_weights([(weight / total, own) for weight, own in compared])
    for key, vector in wanted.items():
        assert_same(weights.pooled[key], vector)
