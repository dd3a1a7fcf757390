"""A suggestion among 100,000 hazards, in CPU time on SQLite: `python -m benchmarks.suggestions`."""

import random
from typing import TYPE_CHECKING, Any

from django.urls import reverse

from benchmarks.common import cpu_seconds, duration, print_table, scratch_installation
from benchmarks.many_projects import signed_in

if TYPE_CHECKING:
    from apps.accounts.models import User

PROJECTS, ROWS = 200, 500
QUERIES = {
    "A common word": "fall",
    "Turkish, typed without its letters": "sikisma",
    "Turkish capitals that match nothing": "ELİN SIKIŞ",
    "A hazard that every project has": "welding fume",
    "A word late in the alphabet": "yük",
    "One hazard's words": "mincer 77",
    "A word that matches nothing": "zebra",
}


def study(number: int, names: list[str]) -> dict[str, Any]:
    """The names that all projects share, then its own. Every third has an action rated again."""
    chance = random.Random(number)
    own = [f"{chance.choice(names)} ({number}/{n})" for n in range(ROWS - len(names) // 3)]

    def rated(low: int, high: int) -> dict[str, dict[str, int]]:
        return {"A": {factor: chance.randint(low, high) for factor in "OSD"}}

    done = {"text": "Guard it", "status": "done", "done_on": "2024-03-28"}
    rows = [
        {"ref": str(ref), "name": name, "effect": name, "cause": name, "ratings": rated(5, 10)}
        | {"actions": [] if ref % 3 else [done | {"ratings_after": rated(1, 5)}]}
        for ref, name in enumerate([*names[: len(names) // 3], *own])
    ]
    head = {"format": "fmea-study", "version": 1, "name": f"Client {number}"}
    return head | {"members": [{"id": "A", "name": "A"}], "failure_modes": rows}


def build() -> tuple["User", int]:
    """Someone who may open every project, and the project in which they type."""
    from apps.accounts.models import User
    from apps.core import jobs
    from apps.exchange.services import import_study
    from apps.projects.services.projects import create_project
    from apps.reuse.checklists import LANGUAGES, SECTORS, get_checklist

    lists = [get_checklist(sector, language) for language in LANGUAGES for sector in SECTORS]
    names = [question.hazard for each in lists for question in each.questions.values()]
    user = User.objects.create_user("specialist")
    for number in range(PROJECTS):
        import_study(user, study(number, names))
    jobs.run_pending()
    return user, create_project(user, name="Next client").pk


def main() -> None:
    with scratch_installation():
        user, project_id = build()
        client, url = signed_in(user), reverse("projects:suggestions", args=[project_id])

        def row(label: str, query: str) -> list[str]:
            found = client.get(url, {"q": query}).json()["hazards"]
            seconds = cpu_seconds(lambda: client.get(url, {"q": query}))
            return [label, f"`{query}`", str(len(found)), duration(seconds)]

        headers = ["Typed", "Query", "Suggestions", "Whole request"]
        print_table(headers, (row(*each) for each in QUERIES.items()))


if __name__ == "__main__":
    main()
