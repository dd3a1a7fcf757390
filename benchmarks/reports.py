"""Reports of a large study, each written by `fmea report` in a process of its own."""

import json
import os
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.common import duration, print_table, random_study

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
TARGET = "5 s, 300 MB"


def wordy_study(rows: int, members: int) -> dict[str, Any]:
    """With every text column of the form filled, since wrapping text is most of the work."""
    study = random_study(rows, members)
    for mode in study["failure_modes"]:
        mode["effect"] = "Fingers are drawn in between the rollers and crushed"
        mode["cause"] = f"The switch on guard {mode['ref']} is bridged to clear jams more quickly"
        mode["controls"] = "A warning sign, and a yearly talk on safe work"
        mode["actions"][0] |= {"owner": "M1", "due_on": "2030-06-30", "control": "engineer"}
    return study


def measure(source: Path, output: Path, *flags: str) -> tuple[float, float]:
    """CPU seconds and peak resident megabytes, starting Python and Django included."""
    command = [sys.executable, str(MANAGE), "report", str(source), "-o", str(output), *flags]
    quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    child = os.posix_spawn(sys.executable, command, os.environ, file_actions=quiet)
    _pid, status, usage = os.wait4(child, 0)
    if status:
        raise SystemExit("fmea report failed")
    unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * unit / 1e6


def measurements(folder: Path) -> Iterator[list[str]]:
    for rows, members, target in ((1_000, 3, TARGET), (1_000, 10, TARGET), (5_000, 10, "")):
        source = folder / "study.json"
        source.write_text(json.dumps(wordy_study(rows, members)))
        for kind in ("pdf", "xlsx", "docx"):
            seconds, megabytes = measure(source, folder / f"report.{kind}")
            work = f"{kind.upper()}, {rows:,} failure modes × {members} members"
            yield [work, target, f"{duration(seconds)}, {megabytes:.0f} MB"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="fmea-benchmark-") as scratch:
        print_table(["Work", "Target", "Measured"], measurements(Path(scratch)))
