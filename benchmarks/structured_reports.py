"""The seven-step form and the control plan, each written by `fmea report` in its own process."""

import json
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.common import duration, print_table
from benchmarks.reports import measure, wordy_study

CAUSES, FAILURES, FUNCTIONS = 3, 2, 2  # under each failure mode, function and step


def process_study(chains: int) -> dict[str, Any]:
    """Rated by three members, with an action for each chain and every column filled."""
    study = wordy_study(chains, 3) | {"version": 2, "kind": "process"}
    study["settings"] = study.get("settings", {}) | {"risk_model": "action_priority"}
    elements = {"line": {"level": "whole", "name": "Assembly line for the gear pump"}}
    functions = {"build": {"element": "line", "text": "Build a pump that holds its pressure"}}
    failures, lines = {}, {}
    for index, row in enumerate(study["failure_modes"]):
        failure = index // CAUSES
        function = failure // FAILURES
        step = function // FUNCTIONS
        elements[f"s{step}"] = {"level": "focus", "parent": "line", "name": f"Press in bush {step}"}
        elements[f"w{step}"] = {"level": "work", "parent": f"s{step}", "name": "Hydraulic press"}
        functions[f"p{step}"] = {"element": f"w{step}", "text": "Push as far as the stop"}
        functions[f"f{function}"] = {"element": f"s{step}", "text": f"Seat bush {function} flush"}
        functions[f"f{function}"] |= {"requirement": "12 ± 0.1 mm", "characteristic": "Depth"}
        lines[f"c{function}"] = {"function": f"f{function}", "measured_with": "Depth gauge"}
        lines[f"c{function}"] |= {"sample_size": "5", "reaction": "Stop, and sort the last hour"}
        texts = {"name": f"Bush {failure} stands proud", "effect": row["effect"]}
        failures[f"m{failure}"] = {"function": f"f{function}"} | texts
        row |= texts | {
            "failure": f"m{failure}",
            "item": "",
            "prevention_controls": row["controls"],
        }
        row |= {"controls": "", "detection_controls": "The force curve of every stroke"}
        row |= {"work_element": f"w{step}", "work_function": f"p{step}"}
        first = study["failure_modes"][failure * CAUSES]
        for member, levels in row["ratings"].items():
            levels["S"] = first["ratings"][member]["S"]
        row["actions"][0]["kind"] = "prevention"
    parts = {"elements": elements, "functions": functions, "failures": failures}
    study["structure"] = {
        name: [{"id": key} | part for key, part in own.items()]
        for name, own in (parts | {"control_plan": lines}).items()
    }
    return study


def measurements(folder: Path) -> Iterator[list[str]]:
    source = folder / "study.json"
    source.write_text(json.dumps(process_study(1_000)))
    for document in ("seven_step", "control_plan"):
        for kind in ("pdf", "xlsx"):
            seconds, megabytes = measure(source, folder / f"out.{kind}", "--document", document)
            work = f"{document}, {kind.upper()}, 1,000 chains"
            yield [work, "5 s", f"{duration(seconds)}, {megabytes:.0f} MB"]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory(prefix="fmea-benchmark-") as scratch:
        print_table(["Work", "Target", "Measured"], measurements(Path(scratch)))
