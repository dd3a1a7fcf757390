"""What the benchmarks share: a throw-away installation, a random study, clocks and the table."""

import os
import random
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from itertools import combinations
from statistics import median
from typing import Any

from django.core.management import call_command
from django.db import connections

from apps.scoring import scales


@contextmanager
def scratch_installation() -> Iterator[None]:
    """Set Django up on an empty SQLite database. Import models inside this block."""
    with tempfile.TemporaryDirectory(prefix="fmea-benchmark-") as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="fmea_site.settings",
            FMEA_DATA_DIR=folder,
            DATABASE_URL="",
            CELERY_BROKER_URL="",
        )
        import_module("fmea_site.wsgi")  # as a server starts, garbage collector included
        call_command("migrate", verbosity=0)
        yield
        connections.close_all()


def random_study(rows: int, members: int, seed: int = 1) -> dict[str, Any]:
    """A study file in which everyone has rated every failure mode and its one action."""
    chance = random.Random(seed)
    keys = [f"M{number}" for number in range(1, members + 1)]
    shortlist = [str(ref) for ref in range(1, min(rows, 10) + 1)]

    def answers(subjects: Sequence[str]) -> list[list[str]]:
        terms = ["equal", "slight", "weak"]
        return [[*chance.sample(two, 2), chance.choice(terms)] for two in combinations(subjects, 2)]

    def votes(subjects: Sequence[str], values: Sequence[float]) -> dict[str, dict[str, float]]:
        return {key: {subject: chance.choice(values) for subject in subjects} for key in keys}

    competence = votes(scales.COMPETENCE_CRITERIA, range(1, 6))
    return {
        "format": "fmea-study",
        "version": 1,
        "name": f"{rows} × {members}",
        "experts": [
            {"name": "Expert", "competence_comparisons": answers(scales.COMPETENCE_CRITERIA)}
        ],
        "members": [
            {
                "id": key,
                "name": f"Member {key}",
                "competence": competence[key],
                "factor_comparisons": answers(scales.FACTORS),
                "action_comparisons": answers(scales.ACTION_CRITERIA),
                "failure_mode_comparisons": answers(shortlist),
            }
            for key in keys
        ],
        "failure_modes": [
            {
                "ref": str(ref),
                "item": f"Machine {ref // 10}",
                "name": f"Guard {ref} can be opened while the machine runs",
                "ratings": votes(scales.FACTORS, range(1, 11)),
                "actions": [
                    {
                        "text": f"Fit an interlock to guard {ref}",
                        "ratings": votes(scales.ACTION_CRITERIA, scales.ACTION_SCORES),
                    }
                ],
            }
            for ref in range(1, rows + 1)
        ],
    }


def cpu_seconds(work: Callable[[], object], runs: int = 9) -> float:
    """The median of `runs`, after one more to warm up."""
    times = []
    for _ in range(runs + 1):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return median(times[1:])


def peak_megabytes(work: Callable[[], object]) -> float:
    """What Python and numpy allocate at most during the work."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def duration(seconds: float) -> str:
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def print_table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """As Markdown, each row as soon as it is measured."""
    print(f"| {' | '.join(headers)} |\n{'|---' * len(headers)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)
