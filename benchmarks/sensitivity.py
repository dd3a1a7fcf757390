"""The simulation beside pyfdm, in CPU time: `python -m benchmarks.sensitivity`.

Needs the `benchmark` extra.
"""

import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from pyfdm.methods import fTOPSIS

from apps.scoring.inputs import Study
from apps.scoring.ranking import competition_ranks
from apps.scoring.sensitivity.noise import Noise, dirichlet_around
from apps.scoring.sensitivity.reading import Gauge, panel_of
from apps.scoring.sensitivity.simulation import SimulationPlan, simulate
from benchmarks.common import (
    cpu_seconds,
    duration,
    peak_megabytes,
    print_table,
    random_study,
    scratch_installation,
)
from benchmarks.methods import HIGH_IS_URGENT, arrays_of, cost, in_words

DRAWS, PEER_DRAWS, GROWTH_DRAWS = 10_000, 50, 2_000
ROWS, MEMBERS = 500, 10


def simulation_of(study: Study, method: str = "rpn3", **plan: Any) -> Callable[[], object]:
    return partial(simulate, panel_of(study), SimulationPlan(Gauge(method), **plan))


def weight_draws() -> list[str]:
    """Both sides rank one table of triangles. Ours also finds the intervals and "act now"."""
    file = random_study(ROWS, 1)
    for failure_mode in file["failure_modes"]:
        failure_mode["actions"] = []
    # Chang's method could leave one factor with all the weight, and so nothing to draw.
    study = arrays_of(file | {"settings": {"factor_weights": {"O": 0.2, "S": 0.5, "D": 0.3}}})
    panel, noise = panel_of(study), Noise(move_probability=0, shared_factor_weights=True)
    triangles = np.stack(panel.team_triangles, axis=-1)

    def peer_loop() -> None:
        around, rng = panel.pooled_weights["fuzzy_topsis"], np.random.default_rng(1)
        for weights in dirichlet_around(around, 50, rng, PEER_DRAWS):
            competition_ranks(fTOPSIS()(triangles, weights, HIGH_IS_URGENT), low_is_urgent=False)

    ours = cost(simulation_of(study, "fuzzy_topsis", noise=noise, draws=DRAWS), runs=5)
    theirs = cpu_seconds(peer_loop, runs=3) * DRAWS / PEER_DRAWS
    return [
        f"{DRAWS:,} weight draws with ranks, fuzzy TOPSIS, {ROWS} rows",
        "300× pyfdm",
        f"{theirs / ours[0]:,.0f}×: {in_words(*ours)}",
        f"pyfdm {duration(theirs)}, extrapolated from {PEER_DRAWS} draws",
    ]


def growth() -> list[str]:
    few, many = (
        cost(simulation_of(arrays_of(random_study(rows, MEMBERS)), draws=GROWTH_DRAWS), runs=3)
        for rows in (ROWS, 10 * ROWS)
    )
    return [
        f"{10 * ROWS:,} rows against {ROWS}, {GROWTH_DRAWS:,} draws",
        "12× at most",
        f"{many[0] / few[0]:.1f}× the time, {many[1] / few[1]:.1f}× the memory",
        "",
    ]


def waits_beside(work: Callable[[], object]) -> list[float]:
    """How much the work computes while another thread takes a nap of 1 ms and gets its turn."""
    waits: list[float] = []
    done = threading.Event()

    def probe() -> None:
        while not done.is_set():
            start = time.process_time()
            time.sleep(0.001)
            waits.append(time.process_time() - start)

    thread = threading.Thread(target=probe)
    thread.start()
    work()
    done.set()
    thread.join()
    return waits


def job_of(rows: int, members: int) -> Callable[[], None]:
    """All that a click costs: reading the project, every chunk, and storing the answer."""
    from apps.accounts.models import User
    from apps.core.jobs import run_pending
    from apps.exchange.services import import_study
    from apps.sensitivity import selectors, services

    user = User.objects.create_user(f"facilitator-{rows}")
    project = import_study(user, random_study(rows, members))
    run_pending()

    def run() -> None:
        started = services.start_analysis(user, project.pk, "simulation", {"draws": DRAWS})
        run_pending()
        finding = selectors.get_analysis(user, project.pk, started.pk)
        if finding.result is None:
            raise SystemExit(finding.analysis.error)

    return run


def measurements() -> Iterator[list[str]]:
    yield weight_draws()
    small, large = job_of(50, 3), job_of(ROWS, MEMBERS)
    name = f"The full simulation as jobs, {DRAWS:,} draws"
    yield [f"{name}, 50 × 3", "0.3 s", in_words(*cost(small)), ""]
    measured = in_words(cpu_seconds(large, runs=3), peak_megabytes(large))
    yield [f"{name}, {ROWS} × {MEMBERS}", "5 s, 300 MB", measured, ""]
    usual, longest = np.percentile(waits_beside(large), [95, 100])
    waited = f"p95 {duration(usual)}, at most {duration(longest)}"
    yield ["Another thread's time between turns meanwhile", "", waited, ""]
    yield growth()


if __name__ == "__main__":
    with scratch_installation():
        print_table(["Work", "Target", "Measured", "Peer"], measurements())
