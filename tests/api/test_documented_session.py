"""The session in docs/api.md, run as it is printed."""

import json
import os
import re
import shutil
import subprocess

from apps.accounts.services import create_token
from tests.factories import ROOT, make_user
from tests.processes.fixtures import unavailable


def test_the_documented_session_runs(live_server, background, tmp_path):
    if not all(map(shutil.which, ["bash", "curl", "jq"])):
        unavailable("bash, curl and jq are needed")
    page = (ROOT / "docs/api.md").read_text("utf-8")
    blocks = re.findall(r"^```bash\n(.*?)^```", page, re.DOTALL | re.MULTILINE)
    [scoring] = re.findall(r"^\$ (curl .*)", page, re.MULTILINE)
    scoring = scoring.replace("http://localhost:8000", "$SERVER") + " -sS >scored.json"
    token = create_token(make_user("facilitator"), "docs")[1]

    done = subprocess.run(
        ["bash", "-euo", "pipefail", "-c", "".join(blocks) + scoring],
        env=os.environ | {"SERVER": live_server.url, "TOKEN": token, "no_proxy": "*"},
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=120,
    )

    assert (done.returncode, done.stderr) == (0, "")
    opening, link, *lines = done.stdout.splitlines()
    assert (opening, link.startswith(live_server.url)) == ("Round 1 is open", True)
    assert lines == [
        "facilitator has rated 2",
        "Press operator has rated 2",
        "Results: blind",
        "1. Hand reaches the die: act_now",
        "2. Oil on the floor: planned",
        "Urgent under every assumption: Hand reaches the die",
        "After the action: planned",
        "Revision 1 is approved",
    ]
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")
    scored = json.loads((tmp_path / "scored.json").read_bytes())
    assert [row["ranks"]["rpn3"] for row in scored["failure_modes"]] == [1, 2]
