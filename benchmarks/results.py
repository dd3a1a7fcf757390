"""The results pages and recalculation, in CPU time on SQLite: `python -m benchmarks.results`."""

from collections.abc import Iterator
from itertools import count

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from benchmarks.common import (
    cpu_seconds,
    duration,
    print_table,
    random_study,
    scratch_installation,
)

MEMBERS = 10


def page_cost(client: Client, address: str) -> str:
    def load() -> None:
        if (answer := client.get(address).status_code) != 200:
            raise SystemExit(f"{address} answered {answer}")

    seconds = cpu_seconds(load)
    with CaptureQueriesContext(connection) as queries:
        load()
    return f"{duration(seconds)}, {len(queries)} queries"


def measurements(rows: int, page_target: str, edit_target: str) -> Iterator[list[str]]:
    from apps.accounts.models import User
    from apps.core import jobs
    from apps.exchange.services import import_study
    from apps.projects.services.worksheet import update_failure_mode
    from apps.results.selectors import summaries

    user = User.objects.create_user(f"facilitator-{rows}")
    project = import_study(user, random_study(rows, MEMBERS))
    jobs.run_pending()
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    first, edits, size = project.failure_modes.all()[0], count(), f"{rows:,} × {MEMBERS}"

    ranking = reverse("results:ranking", args=[project.pk])
    for name, address in {
        "Results page": ranking,
        "Results page, searched and sorted by name": f"{ranking}?q=guard&sort=name",
        "A failure mode's page": reverse("results:failure_mode", args=[project.pk, first.pk]),
    }.items():
        yield [f"{name}, {size}", page_target, page_cost(client, address)]

    def edit() -> None:
        update_failure_mode(user, project.pk, first.pk, name=f"Renamed {next(edits)}")
        jobs.run_pending()
        if not summaries(user)[project.pk].current:
            raise SystemExit("The edit's result was not stored")

    yield [f"An edit until its ranking is stored, {size}", edit_target, duration(cpu_seconds(edit))]


if __name__ == "__main__":
    with scratch_installation():
        sizes = [(500, "150 ms", "500 ms"), (5_000, "400 ms", "none")]
        table = (row for size in sizes for row in measurements(*size))
        print_table(["Work", "Target", "Measured"], table)
