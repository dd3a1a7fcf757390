"""How `fmea score` grows with the study, in CPU time: `python -m benchmarks.score_command`."""

import json
import tempfile
from collections.abc import Iterator
from io import StringIO
from pathlib import Path

from django.core.management import call_command

from benchmarks.common import cpu_seconds, duration, print_table, random_study, scratch_installation

ROWS, MEMBERS = 20_000, 20


def seconds_for(rows: int, runs: int) -> float:
    study = random_study(rows, MEMBERS)
    for mode in study["failure_modes"]:
        del mode["actions"][0]["ratings"]  # with them, the file would be past the upload limit
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "study.json")
        file.write_text(json.dumps(study))
        del study, mode  # or the garbage collector would walk it during every measurement
        return cpu_seconds(
            lambda: call_command(
                "score", str(file), "--json", stdout=StringIO(), stderr=StringIO()
            ),
            runs,
        )


def measurements() -> Iterator[list[str]]:
    few, many = seconds_for(ROWS // 10, runs=7), seconds_for(ROWS, runs=3)
    yield [f"`fmea score --json`, {ROWS:,} × {MEMBERS}", "", duration(many)]
    yield [f"The same against {ROWS // 10:,} rows", "11× at most", f"{many / few:.1f}× the time"]


if __name__ == "__main__":
    with scratch_installation():
        print_table(["Work", "Target", "Measured"], measurements())
