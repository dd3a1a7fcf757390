"""The worksheet and team pages, in CPU time on SQLite: `python -m benchmarks.preparation`."""

from collections.abc import Iterator
from itertools import cycle

from django.test import Client
from django.urls import reverse

from benchmarks.common import cpu_seconds, duration, print_table, random_study, scratch_installation
from benchmarks.results import MEMBERS, page_cost


def measurements(rows: int, target: str, edit_target: str) -> Iterator[list[str]]:
    from apps.accounts.models import User
    from apps.core import jobs
    from apps.exchange.services import import_study

    user = User.objects.create_user(f"facilitator-{rows}")
    project = import_study(user, random_study(rows, MEMBERS))
    jobs.run_pending()
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    worksheet = reverse("projects:worksheet", args=[project.pk])
    for name, address in {
        "Worksheet page": worksheet,
        "Worksheet page, searched": f"{worksheet}?q=guard",
        "Worksheet page, by score and grouped": f"{worksheet}?sort=score&group=item",
        "Team page": reverse("projects:team", args=[project.pk]),
    }.items():
        yield [f"{name}, {rows:,} × {MEMBERS}", target, page_cost(client, address)]
    seconds = rating_cost(client, worksheet)
    yield [f"A rating until its new band, {rows:,} × {MEMBERS}", edit_target, duration(seconds)]


def rating_cost(client: Client, worksheet: str) -> float:
    """The one request that saves an agreed rating, scores the project and brings the band."""
    sheet = client.get(worksheet, headers={"Accept": "application/json"}).json()
    row, levels, bands = sheet["rows"][0], cycle(["1", "10"]), set()
    factors = [name for name in row["values"] if name.startswith("rating.")]

    def edit() -> None:
        values = dict.fromkeys(factors, next(levels))
        change = {"id": row["id"], "values": values, "expected": {}, "stage": sheet["stage"]}
        reply = client.post(f"{worksheet}cells/", {"rows": [change]}, "application/json").json()
        bands.add(reply["rows"][0]["score"]["badges"][0][1])

    seconds = cpu_seconds(edit)
    if len(bands) < 2:
        raise SystemExit("The band did not follow the rating")
    return seconds


if __name__ == "__main__":
    with scratch_installation():
        table = [*measurements(500, "150 ms", "300 ms"), *measurements(5_000, "200 ms", "none")]
        print_table(["Work", "Target", "Measured"], table)
