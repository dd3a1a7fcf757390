from dataclasses import replace
from datetime import UTC, datetime
from itertools import product

import numpy as np
import pytest

from apps.scoring.inputs import MISSING, AgreedRating, History
from apps.scoring.methods import SIMULATED_METHODS
from apps.scoring.sensitivity import noise, packing, simulation
from apps.scoring.sensitivity.noise import Noise
from apps.scoring.sensitivity.reading import Gauge, panel_of
from apps.scoring.sensitivity.simulation import SimulationPlan, Tally
from apps.scoring.sensitivity.variants import without_member
from tests.scoring.studies import case, study_of, with_row

STILL = Noise(move_probability=0, concentration=None)


def figures(simulated):
    return [array.tolist() for array in vars(simulated).values()]


def simulate(study, method="rpn3", **plan):
    return simulation.simulate(panel_of(study), SimulationPlan(Gauge(method), **plan))


def drawn(study, field, draws=4000, **settings):
    batches = noise.noisy_panels(
        panel_of(study), Noise(**settings), np.random.SeedSequence(3), draws
    )
    return np.concatenate([getattr(panel, field) for _place, panel in batches])


@pytest.mark.parametrize("method", SIMULATED_METHODS)
def test_no_noise_gives_back_the_plain_result(method):
    study = with_row(case("yarn-mill"), MISSING)
    plain = Gauge(method).read(panel_of(study))

    simulated = simulate(study, method, noise=STILL, draws=130, top=5)

    assert simulated.percentiles.tolist() == [plain.ranks.tolist()] * 3
    assert simulated.act_now_share.tolist() == plain.act_now.tolist()
    assert simulated.top_share.tolist() == (plain.rated & (plain.ranks <= 5)).tolist()


@pytest.mark.parametrize("method", SIMULATED_METHODS)
def test_a_seed_gives_one_answer_however_the_draws_are_split(method):
    study = with_row(case("yarn-mill"), MISSING)
    plan = SimulationPlan(Gauge(method), draws=730, seed=7)
    whole = figures(simulation.simulate(panel_of(study), plan))
    sent = packing.unpack_panel(packing.pack_panel(panel_of(study)), study.settings)

    for chunks in (2, 3, 50):
        packed = [
            packing.pack_tally(simulation.run_blocks(sent, plan, blocks))
            for blocks in reversed(plan.split(chunks))
        ]
        tally = simulation.combine(map(packing.unpack_tally, packed), plan, len(study.refs))
        assert figures(simulation.summarise(tally, plan)) == whole
    assert figures(simulation.simulate(sent, replace(plan, seed=8))) != whole


def test_the_size_of_a_batch_changes_nothing(monkeypatch):
    study = case("yarn-mill")
    whole = figures(simulate(study, draws=250))

    monkeypatch.setattr(noise, "BATCH_CELLS", 3_300)

    assert figures(simulate(study, draws=250)) == whole


def test_a_lost_chunk_is_an_error_and_not_a_smaller_sample():
    study = case("radiator")
    plan = SimulationPlan(Gauge("rpn3"), draws=200)
    half = simulation.run_blocks(panel_of(study), plan, range(1))

    with pytest.raises(ValueError, match="100 of 200"):
        simulation.combine([half], plan, len(study.refs))


@pytest.mark.parametrize("method", SIMULATED_METHODS)
def test_a_batch_scores_as_each_of_its_draws_would_alone(method):
    study = with_row(case("yarn-mill"), [(9, 9, 9), (0, 0, 0), (3, 0, 4)])
    panel, gauge = panel_of(study), Gauge(method)
    [(_place, batch)] = noise.noisy_panels(panel, Noise(), np.random.SeedSequence(1), 3)
    batched = ("ratings", "member_weights", "factor_weights", "action_weights")

    for draw in range(3):
        alone = replace(
            panel,
            pooled_weights={key: weights[draw] for key, weights in batch.pooled_weights.items()},
            **{field: getattr(batch, field)[draw] for field in batched},
        )
        assert gauge.read(batch).scores[draw] == pytest.approx(gauge.read(alone).scores)


def test_the_chance_of_act_now_matches_an_exact_count():
    """The bounds stay at 1 and 6, as the given ratings set them, though a 7 may rise to 8."""
    study = study_of([[(4, 7, 5)]])
    moves = {-1: 0.25, 0: 0.5, 1: 0.25}
    exact = sum(
        moves[o] * moves[s] * moves[d]
        for o, s, d in product(moves, repeat=3)
        if sum(4 / (value - 1 + 3) for value in (4 + o, 7 + s, 5 + d)) / 3 <= 0.6 + 1e-9
    )

    simulated = simulate(study, "rpn1", noise=Noise(concentration=None), draws=20_000)

    assert 0.1 < exact < 0.9
    assert simulated.act_now_share[0] == pytest.approx(exact, abs=0.012)


@pytest.mark.parametrize("chance", [0.1, 0.25, 0.5])
def test_ratings_move_one_level_within_the_scale_and_a_gap_stays(chance):
    ratings = drawn(study_of([[(1, 5, 10), (0, 0, 0)]]), "ratings", move_probability=chance)

    def shares(row, factor, *levels):
        return [(ratings[:, 0, row, factor] == level).mean() for level in levels]

    assert shares(0, 0, 1, 2) == pytest.approx([1 - chance, chance], abs=0.03)
    assert shares(0, 1, 4, 5, 6) == pytest.approx([chance, 1 - 2 * chance, chance], abs=0.03)
    assert shares(0, 2, 9, 10) == pytest.approx([chance, 1 - chance], abs=0.03)
    assert set(ratings[:, 0, 0].flat) <= {1, 2, 4, 5, 6, 9, 10}
    assert not ratings[:, 0, 1].any()


@pytest.mark.parametrize("field", ["member_weights", "factor_weights", "action_weights"])
def test_weights_have_the_mean_and_variance_of_their_dirichlet(field):
    study = case("yarn-mill")
    plain = getattr(panel_of(study), field)

    weights = drawn(study, field)

    assert weights.mean(axis=0) == pytest.approx(plain, abs=0.005)
    assert weights.var(axis=0) == pytest.approx(plain * (1 - plain) / 51, rel=0.15)


def test_set_weights_are_drawn_once_for_the_team_and_a_zero_stays_zero():
    study = study_of([[(2, 3, 4)], [(5, 6, 7)]], factor_weights={"O": 1, "S": 3, "D": 0})

    weights = drawn(study, "factor_weights", draws=50, shared_factor_weights=True)

    assert (weights[:, 0] == weights[:, 1]).all()
    assert weights[:, 0, 0].std() > 0
    assert not weights[..., 2].any()


def test_a_percentile_is_a_rank_that_occurred():
    ranks = np.array([range(100, 0, -1), [1] * 95 + [9] * 5, [0] * 100], dtype=np.uint16)
    plan = SimulationPlan(Gauge("rpn3"), draws=100, top=8)

    simulated = simulation.summarise(Tally(ranks, np.array([25, 100, 0])), plan)

    assert simulated.percentiles.T.tolist() == [[5, 50, 95], [1, 1, 1], [0, 0, 0]]
    assert simulated.top_share.tolist() == [0.08, 0.95, 0]
    assert simulated.act_now_share.tolist() == [0.25, 1, 0]


def test_progress_rises_to_one():
    study, heard = case("radiator"), []

    simulation.simulate(panel_of(study), SimulationPlan(Gauge("rpn3"), draws=250), heard.append)

    assert heard == [0.4, 0.8, 1]


def test_an_agreed_rating_slips_as_one_and_changes_no_other_draw():
    study = case("yarn-mill")
    agreed = AgreedRating(3, (5, 5, 5), datetime(2025, 1, 1, tzinfo=UTC))
    settled = replace(study, history=History(agreed=[agreed]))
    plain, draws = (drawn(each, "ratings", draws=200) for each in (study, settled))
    assert (draws[:, :, 3] == draws[:, :1, 3]).all()
    assert np.unique(draws[:, :, 3]).tolist() == [4, 5, 6]
    assert (np.delete(draws, 3, axis=2) == np.delete(plain, 3, axis=2)).all()
    assert panel_of(without_member(settled, 0)).team_values[3] == pytest.approx([5, 5, 5])
