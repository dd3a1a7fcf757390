"""The worksheet and team pages, in CPU time on SQLite: `python -m benchmarks.preparation`."""

from collections.abc import Iterator

from django.test import Client
from django.urls import reverse

from benchmarks.common import print_table, random_study, scratch_installation
from benchmarks.results import MEMBERS, page_cost


def measurements(rows: int, target: str) -> Iterator[list[str]]:
    from apps.accounts.models import User
    from apps.exchange.services import import_study

    user = User.objects.create_user(f"facilitator-{rows}")
    project = import_study(user, random_study(rows, MEMBERS))
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    worksheet = reverse("projects:worksheet", args=[project.pk])
    for name, address in {
        "Worksheet page": worksheet,
        "Worksheet page, searched": f"{worksheet}?q=guard",
        "Team page": reverse("projects:team", args=[project.pk]),
    }.items():
        yield [f"{name}, {rows:,} × {MEMBERS}", target, page_cost(client, address)]


if __name__ == "__main__":
    with scratch_installation():
        table = [*measurements(500, "150 ms"), *measurements(5_000, "400 ms")]
        print_table(["Work", "Target", "Measured"], table)
