"""The seeded simulation.

Draws come in fixed blocks, and a block's random numbers depend only on the seed and on its
number. Any split of the blocks over workers therefore gives the same answer.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from apps.scoring.inputs import Floats, Ints
from apps.scoring.panel import Panel
from apps.scoring.ranking import UNRANKED
from apps.scoring.sensitivity.noise import Noise, noisy_panels
from apps.scoring.sensitivity.reading import Gauge

PERCENTILES = (5, 50, 95)
BLOCK_DRAWS = 100

MAX_DRAWS = 100_000
MAX_RANKS = 50_000_000
"""Draws × rows. Exact percentiles need every rank, at two bytes each: this bounds memory."""
MAX_RATINGS = 1_000_000_000
"""Draws × rows × members: this bounds time."""


@dataclass(frozen=True)
class SimulationPlan:
    gauge: Gauge
    noise: Noise = Noise()  # noqa: RUF009 (frozen)
    draws: int = 10_000
    seed: int = 1
    top: int = 10

    @property
    def blocks(self) -> range:
        return range(-(-self.draws // BLOCK_DRAWS))

    def split(self, chunks: int) -> list[range]:
        """At most that many runs of blocks, as even as can be."""
        blocks = len(self.blocks)
        chunks = min(chunks, blocks)
        return [range(*ends) for ends in pairwise(blocks * n // chunks for n in range(chunks + 1))]


@dataclass(frozen=True, eq=False)
class Tally:
    """What some blocks came to."""

    ranks: NDArray[np.uint16]
    """(rows, draws), in any order within a row."""
    act_now: Ints
    """(rows,): in how many of the draws."""


@dataclass(frozen=True, eq=False)
class Simulation:
    percentiles: Ints
    """(PERCENTILES, rows): ranks that occurred; UNRANKED for an unrated row."""
    top_share: Floats
    act_now_share: Floats


def most_draws(members: int, rows: int) -> int:
    rows = max(rows, 1)
    return min(MAX_DRAWS, MAX_RANKS // rows, MAX_RATINGS // (rows * max(members, 1)))


def simulate(
    panel: Panel, plan: SimulationPlan, report: Callable[[float], None] = lambda progress: None
) -> Simulation:
    return summarise(run_blocks(panel, plan, plan.blocks, report), plan)


def run_blocks(
    panel: Panel,
    plan: SimulationPlan,
    blocks: range,
    report: Callable[[float], None] = lambda progress: None,
) -> Tally:
    """`report` hears of the progress after each batch, and may raise to stop the run."""
    rows = panel.counts.shape[-1]
    total = min(blocks.stop * BLOCK_DRAWS, plan.draws) - blocks.start * BLOCK_DRAWS
    ranks = np.empty((rows, total), dtype=np.uint16)
    act_now = np.zeros(rows, dtype=np.int64)
    for block in blocks:
        done = (block - blocks.start) * BLOCK_DRAWS
        block_ranks = np.empty((min(BLOCK_DRAWS, total - done), rows), dtype=np.uint16)
        block_act_now = np.empty(block_ranks.shape, dtype=bool)
        seed = np.random.SeedSequence(plan.seed, spawn_key=(block,))
        for batch, noisy in noisy_panels(panel, plan.noise, seed, len(block_ranks)):
            reading = plan.gauge.read(noisy)
            block_ranks[batch], block_act_now[batch] = reading.ranks, reading.act_now
            report((done + batch.stop) / total)
        ranks[:, done : done + len(block_ranks)] = block_ranks.T
        act_now += block_act_now.sum(axis=0)
    return Tally(ranks, act_now)


def combine(tallies: Iterable[Tally], plan: SimulationPlan, rows: int) -> Tally:
    """Takes them one at a time, so that no rank is held twice for long."""
    ranks = np.empty((rows, plan.draws), dtype=np.uint16)
    act_now = np.zeros(rows, dtype=np.int64)
    done = 0
    for tally in tallies:
        draws = tally.ranks.shape[1]
        ranks[:, done : done + draws] = tally.ranks
        act_now += tally.act_now
        done += draws
    if done != plan.draws:
        raise ValueError(f"The tallies hold {done} of {plan.draws} draws.")
    return Tally(ranks, act_now)


def summarise(tally: Tally, plan: SimulationPlan) -> Simulation:
    """A percentile is the least rank that at least that share of the draws reach or beat."""
    places = [-(-percentile * plan.draws // 100) - 1 for percentile in PERCENTILES]
    percentiles = np.empty((len(places), len(tally.ranks)), dtype=np.int64)
    in_top = np.empty(len(tally.ranks))
    for row, ranks in enumerate(tally.ranks):
        percentiles[:, row] = np.sort(ranks)[places]
        in_top[row] = np.count_nonzero((ranks != UNRANKED) & (ranks <= plan.top))
    return Simulation(percentiles, in_top / plan.draws, tally.act_now / plan.draws)
