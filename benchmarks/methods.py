"""The ranking methods beside pyfdm and pymcdm, in CPU time: `python -m benchmarks.methods`.

Needs the `benchmark` extra, and 1.5 GB for pymcdm. Both sides start from the team's pooled
values, which is what the peers take.
"""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from pyfdm.methods import fTOPSIS, fVIKOR
from pymcdm.methods import PROMETHEE_II

from apps.scoring.engine import evaluate
from apps.scoring.inputs import Floats, Study
from apps.scoring.methods import METHODS
from apps.scoring.panel import Panel
from benchmarks.common import (
    cpu_seconds,
    duration,
    peak_megabytes,
    print_table,
    random_study,
    scratch_installation,
)

ROWS, MEMBERS = 5_000, 10
CROSS_CHECKS = 100
HIGH_IS_URGENT = np.ones(3)


def pyfdm_topsis(panel: Panel) -> Floats:
    triangles = np.stack(panel.team_triangles, axis=-1)
    return fTOPSIS()(triangles, panel.pooled_weights["fuzzy_topsis"], HIGH_IS_URGENT)


def pyfdm_vikor(panel: Panel) -> Floats:
    triangles = np.stack(panel.team_triangles, axis=-1)
    return fVIKOR()(triangles, panel.pooled_weights["fuzzy_topsis"], HIGH_IS_URGENT)[2]


def pymcdm_promethee(panel: Panel) -> Floats:
    # A V shape as wide as the column is max(difference, 0) on min-max normalised values.
    method = PROMETHEE_II("vshape", p=np.ptp(panel.team_values, axis=0))
    weights = panel.pooled_weights["promethee"]
    return method(panel.team_values, weights, HIGH_IS_URGENT, validation=False)


PEERS: list[tuple[str, str, str, Callable[[Panel], Floats], str]] = [
    ("fuzzy_topsis", "Fuzzy TOPSIS", "pyfdm", pyfdm_topsis, "100× pyfdm"),
    ("fuzzy_vikor", "Fuzzy VIKOR", "pyfdm", pyfdm_vikor, "300× pyfdm"),
    ("promethee", "PROMETHEE", "pymcdm", pymcdm_promethee, "300× pymcdm, under 10 MB"),
]


def arrays_of(study_file: dict[str, Any]) -> Study:
    from apps.exchange.scoring import scoring_inputs
    from apps.exchange.studyfile.parser import parse_study

    return scoring_inputs(parse_study(study_file))


def recalculation_of(study_file: dict[str, Any]) -> Callable[[], None]:
    from apps.exchange.services import store_study
    from apps.exchange.studyfile.parser import parse_study
    from apps.results.models import Result
    from apps.results.recalculation import recalculate

    project = store_study(None, parse_study(study_file), {})

    def store_again() -> None:
        Result.objects.filter(pk=project.pk).update(version=0)  # or nothing would be written
        recalculate(project.pk)

    return store_again


def cost(work: Callable[[], object], runs: int = 9) -> tuple[float, float]:
    return cpu_seconds(work, runs), peak_megabytes(work)


def in_words(seconds: float, megabytes: float) -> str:
    return f"{duration(seconds)}, {megabytes:,.1f} MB"


def beside_peers(large: Study) -> Iterator[list[str]]:
    sizes = np.random.default_rng(1).integers([5, 2], [80, 8], size=(CROSS_CHECKS, 2)).tolist()
    samples = [arrays_of(random_study(rows, team, seed)) for seed, (rows, team) in enumerate(sizes)]
    panel, *others = (evaluate(study).panel for study in [large, *samples])
    for key, name, peer_name, peer, target in PEERS:
        method = METHODS[key].function
        gap = max(np.abs(method(each).scores - peer(each)).max() for each in [panel, *others])
        if not gap < 1e-9:
            raise SystemExit(f"{name} differs from {peer_name} by {gap}")
        ours, theirs = cost(partial(method, panel), runs=99), cost(partial(peer, panel), runs=3)
        measured = f"{theirs[0] / ours[0]:,.0f}×: {in_words(*ours)}"
        yield [f"{name}, {ROWS:,} rows", target, measured, f"{peer_name} {in_words(*theirs)}"]
        work = f"{name} against {peer_name}, {CROSS_CHECKS + 1} random studies"
        yield [work, "within 1e-9", f"within {gap:.0e}", ""]


def at_two_sizes(
    name: str, target: str, small: Callable[[], object], large: Callable[[], object]
) -> Iterator[list[str]]:
    few, many = cost(small), cost(large)
    yield [f"{name}, {ROWS:,} × {MEMBERS}", target, in_words(*many), ""]
    growth = f"{many[0] / few[0]:.1f}× the time, {many[1] / few[1]:.1f}× the memory"
    yield [f"The same against {ROWS // 10:,} rows", "12× at most", growth, ""]


def measurements() -> Iterator[list[str]]:
    files = [random_study(rows, MEMBERS) for rows in (ROWS // 10, ROWS)]
    studies = [arrays_of(file) for file in files]
    recalculations = [recalculation_of(file) for file in files]
    del files  # or the garbage collector would walk them during every measurement
    yield from at_two_sizes(
        "Every method from arrays", "50 ms", *(partial(evaluate, study) for study in studies)
    )
    yield from at_two_sizes("Database to stored result", "1 s", *recalculations)
    yield from beside_peers(studies[-1])


if __name__ == "__main__":
    with scratch_installation():
        print_table(["Work", "Target", "Measured", "Peer"], measurements())
