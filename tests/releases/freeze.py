"""Freeze what this version stores and serves: python -m tests.releases.freeze VERSION

Everything in it is made up by tests/processes/whole_installation.py, the token included.
"""

import json
import lzma
import sys
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.processes.installation import Installation
from tests.releases.reading import api, routes_of, table_of

# The first two are of the hybrid model.
EXPORTED = (
    *("approved", "followed_up", "structured"),
    *("classic", "action_priority", "fine_kinney", "matrix"),
)
AS_WORKSHEETS = ("followed_up", "structured", "fine_kinney")


def read(get, address):
    reply = get(address)
    reply.raise_for_status()
    return reply.json()


def freeze(folder):
    folder.mkdir()  # a release is frozen once
    with TemporaryDirectory() as scratch, ExitStack() as stack:
        site = Installation(Path(scratch))
        stack.callback(site.stop)
        site.fmea("migrate")
        record = site.call("whole_installation", "fill()")
        record["rows"] = site.call("whole_installation", "contents()")
        site.fmea("backup", folder / "backup.zip")
        site.query(f"VACUUM INTO '{scratch}/frozen.sqlite3'")
        database = Path(scratch, "frozen.sqlite3").read_bytes()

        site.serve()
        get = api(site, record["token"])
        record["routes"] = sorted(routes_of(get("schema/").json()))
        ids = {name: record["projects"][name] for name in EXPORTED}
        for part in ("export", "results"):
            record[part] = {name: read(get, f"projects/{pk}/{part}/") for name, pk in ids.items()}
        record["tables"] = {name: table_of(get, pk) for name, pk in ids.items()}
        workplace = f"workplaces/{record['workplace']}/"
        addresses = [workplace, f"{workplace}people/", f"{workplace}incidents/", "templates/"]
        record["replies"] = {address: read(get, address) for address in addresses}
        for name in AS_WORKSHEETS:
            reply = get(f"projects/{ids[name]}/worksheet/export/?format=xlsx")
            reply.raise_for_status()
            (folder / f"{name}.xlsx").write_bytes(reply.content)
    (folder / "fmea.sqlite3.xz").write_bytes(lzma.compress(database))
    (folder / "expected.json.xz").write_bytes(lzma.compress(json.dumps(record).encode()))
    study = json.dumps(record["export"]["approved"], ensure_ascii=False, indent=1)
    (folder / "study.json").write_text(study + "\n", "utf-8")


if __name__ == "__main__":
    freeze(Path(__file__).parent / sys.argv[1])
