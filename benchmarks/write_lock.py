"""How long merges and approvals hold SQLite's write lock: `python -m benchmarks.write_lock`."""

import argparse
import csv
import io
import time
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import product
from typing import Any

from django.db import connection
from django.test import Client
from django.urls import reverse

from benchmarks.common import duration, print_table, random_study, scratch_installation
from benchmarks.outline import process_study
from benchmarks.results import MEMBERS

MERGE_TARGETS = {5_000: "1.5 s", 20_000: "5 s"}


def lock_times(work: Callable[[], object]) -> list[str]:
    """The longest write transaction in CPU time and by the clock, then all of the work."""
    spells: list[tuple[float, float]] = []

    def watch(execute: Any, sql: str, *arguments: Any) -> Any:
        outcome = execute(sql, *arguments)
        if sql == "BEGIN IMMEDIATE":
            cpu, clock = time.process_time(), time.perf_counter()
            # `on_commit` would run it at once: Django does not know of this transaction yet.
            hooks: list[Any] = connection.run_on_commit
            hooks.append((set(), lambda: spells.append(_since(cpu, clock)), False))
        return outcome

    start = time.process_time()
    with connection.execute_wrapper(watch):
        work()
    return [*map(duration, max(spells)), duration(time.process_time() - start)]


def _since(cpu: float, clock: float) -> tuple[float, float]:
    return time.process_time() - cpu, time.perf_counter() - clock


def worksheet(study: dict[str, Any]) -> bytes:
    """Each member's rating of each failure mode."""
    factors = {"O": "Occurrence", "S": "Severity", "D": "Detection"}
    columns = [(member, key) for member in study["members"] for key in factors]
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(["No.", "Failure mode", *(f"{factors[k]} ({m['name']})" for m, k in columns)])
    for mode in study["failure_modes"]:
        levels = (mode["ratings"][member["id"]][key] for member, key in columns)
        writer.writerow([mode["ref"], mode["name"], *levels])
    return output.getvalue().encode()


def merges(user: Any, rows: int) -> Iterator[list[str]]:
    from apps.exchange.services import import_study
    from apps.projects.models import Rating
    from apps.worksheets.services import import_upload, keep_upload

    study = random_study(rows, MEMBERS)
    unrated = [mode | {"ratings": {}, "actions": []} for mode in study["failure_modes"]]
    project = import_study(user, study | {"failure_modes": unrated})
    for what, source in (("new", study), ("changed", random_study(rows, MEMBERS, seed=2))):
        upload = keep_upload(user, worksheet(source), "ratings.csv", project.pk)
        times = lock_times(lambda: import_upload(user, upload.pk))  # noqa: B023
        stored = Rating.objects.filter(member__project=project).values_list("severity", flat=True)
        given = [each["S"] for mode in source["failure_modes"] for each in mode["ratings"].values()]
        if Counter(stored) != Counter(given):
            raise SystemExit("The ratings were not stored")
        name = f"Merging {what} ratings, {rows:,} × {MEMBERS}"
        yield [name, MERGE_TARGETS.get(rows, ""), *times]


def edited_exports(user: Any, rows: int) -> Iterator[list[str]]:
    """Each row of a structure's export comes back with these cells changed."""
    from apps.exchange.services import import_study
    from apps.worksheets.selectors import export_worksheet
    from apps.worksheets.services import import_upload, keep_upload

    project = import_study(user, process_study(rows))
    for what, cells in [
        ("finished actions", {"Action": "{} today", "Status": "Done"}),
        ("reworded chains", {"Item": "{} b", "Failure mode": "{} b", "Cause": "{} b"}),
    ]:
        exported = export_worksheet(user, project.pk, "csv").content.decode("utf-8-sig")
        header, *table = csv.reader(io.StringIO(exported, newline=""))
        for row, (title, text) in product(table[:rows], cells.items()):
            row[header.index(title)] = text.format(row[header.index(title)])
        csv.writer(output := io.StringIO()).writerows([header, *table])
        upload = keep_upload(user, output.getvalue().encode(), "edited.csv", project.pk)
        times = lock_times(lambda: import_upload(user, upload.pk))  # noqa: B023
        yield [f"Merging {what}, {rows:,} rows", "", *times]
    if project.failure_modes.filter(name__endswith=" b", actions__status="done").count() != rows:
        raise SystemExit("The edits were not stored")


def approval(user: Any, rows: int, actions: int) -> list[str]:
    from apps.approvals.selectors import get_standing
    from apps.exchange.services import import_study

    study = random_study(rows, MEMBERS)
    for mode in study["failure_modes"]:
        mode["actions"] += [{"text": f"Check {n} of {mode['ref']}"} for n in range(1, actions)]
    project = import_study(user, study)
    project.members.filter(user=user).update(approver=True)
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    form = {"version": get_standing(user, project.pk).version}
    times = lock_times(lambda: client.post(reverse("approvals:approve", args=[project.pk]), form))
    if not project.revisions.exclude(approved_at=None).exists():
        raise SystemExit("The project was not approved")
    return [f"Approving {rows:,} × {MEMBERS}, actions a row: {actions}", "1 s", *times]


def measurements(sizes: list[int], only: str | None) -> Iterator[list[str]]:
    from apps.accounts.models import User

    user = User.objects.create_user("facilitator")
    for rows in sizes if only != "approvals" else ():
        yield from merges(user, rows)
    if only != "approvals":
        yield from edited_exports(user, min(sizes))
    for actions in (1, 20) if only != "merges" else ():
        yield approval(user, max(sizes), actions)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=list(MERGE_TARGETS))
    parser.add_argument("--only", choices=["merges", "approvals"])
    options = parser.parse_args()
    with scratch_installation():
        headers = ["Work", "Target", "Lock, CPU", "Lock, by the clock", "All of it, CPU"]
        print_table(headers, measurements(options.rows, options.only))
