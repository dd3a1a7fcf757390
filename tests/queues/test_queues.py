"""The scripts that hold unsent input, each by itself under Node's test runner."""

import shutil
import subprocess
from pathlib import Path

import pytest

from tests.processes.fixtures import unavailable

SUITES = sorted(Path(__file__).parent.glob("*.test.mjs"))


@pytest.mark.once
@pytest.mark.parametrize("suite", SUITES, ids=lambda path: path.name)
def test_a_queue_loses_and_repeats_nothing(suite):
    node = shutil.which("node") or unavailable("Node is not installed")
    run = subprocess.run([node, suite], capture_output=True, text=True, timeout=60, check=False)
    assert run.returncode == 0, run.stdout + run.stderr
