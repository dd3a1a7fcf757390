"""A company's 300 projects, in CPU time on SQLite: `python -m benchmarks.many_projects`."""

import time
from argparse import ArgumentParser
from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count
from statistics import median
from typing import TYPE_CHECKING, Any
from unittest.mock import patch

from django.db import transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from benchmarks.common import cpu_seconds, duration, print_table, random_study, scratch_installation
from benchmarks.results import page_cost

if TYPE_CHECKING:
    from apps.accounts.models import User

PROJECTS, ROWS, MEMBERS = 300, 100, 3
PROJECTS_PER_WORKPLACE = 3


def followed_up_study(seed: int, today: date) -> dict[str, Any]:
    """Of every ten failure modes, one is undecided, one accepted, one late and seven in hand."""
    study = random_study(ROWS, MEMBERS, seed) | {"name": f"Workplace {seed}"}
    for place, row in enumerate(study["failure_modes"]):
        due_on = today + timedelta(days=-3 if place % 10 == 2 else 10 + place)
        row["actions"] = [{"text": row["actions"][0]["text"], "due_on": due_on.isoformat()}]
        if place % 10 < 2:
            row["actions"] = []
        if place % 10 == 1:
            until = today + timedelta(days=place)
            dates = {"accepted_on": today.isoformat(), "until": until.isoformat()}
            row["acceptances"] = [{"accepted_by": "The employer", "reason": "Rare", **dates}]
    return study


def build(count: int = PROJECTS) -> "User":
    """Returns an administrator who leads every project. The background jobs have caught up."""
    from apps.accounts.models import User
    from apps.actions.tallies import recount
    from apps.core import jobs
    from apps.exchange.services import import_study
    from apps.projects.models import Project
    from apps.reminders.services import refresh_reminders
    from apps.workplaces.services.projects import link_project
    from apps.workplaces.services.workplaces import create_workplace

    user = User.objects.create_superuser("specialist")
    for seed in range(count):
        if seed % PROJECTS_PER_WORKPLACE == 0:
            workplace = create_workplace(user, name=f"Client {seed}", hazard_class="hazardous")
        project = import_study(user, followed_up_study(seed, timezone.localdate()))
        link_project(user, project.pk, workplace.pk)
    jobs.run_pending()
    refresh_reminders()
    recount(Project.objects.all())
    return user


def signed_in(user: "User") -> Client:
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def measurements(projects: int) -> Iterator[list[str]]:
    from apps.actions.models import Action, Tally
    from apps.actions.services import update_action
    from apps.reminders.models import Reminder, ReminderBasis

    user = build(projects)
    client, action, edits = signed_in(user), Action.objects.all()[0], count()

    def edit() -> None:
        update_action(user, action.failure_mode.project_id, action.pk, notes=str(next(edits)))

    def after_an_edit(address: str) -> float:
        def edit_and_load() -> None:
            edit()
            client.get(address)

        return cpu_seconds(edit_and_load) - cpu_seconds(edit)

    def once(address: str) -> float:
        start = time.process_time()
        if client.get(address).status_code != 200:
            raise SystemExit(f"{address} did not open")
        return time.process_time() - start

    def with_nothing_kept(address: str) -> float:
        Tally.objects.all().delete()
        ReminderBasis.objects.all().delete()
        return once(address)

    def on_new_days(address: str) -> list[str]:
        """The first read of each of the next seven days, with no job between: median and worst."""
        start, times = timezone.now(), []
        with transaction.atomic():
            for days in range(1, 8):
                with patch.object(timezone, "now", return_value=start + timedelta(days=days)):
                    times.append(once(address))
            transaction.set_rollback(True)
        return [duration(median(times)), duration(max(times))]

    for name, target, address in [
        (f"Inbox, {Reminder.objects.count():,} reminders", "100 ms", reverse("reminders:inbox")),
        ("The API's reminders", "100 ms", "/api/v1/me/reminders/"),
        ("Admin home", "300 ms", reverse("admin:index")),
        ("Workplaces", "200 ms", reverse("workplaces:list")),
        ("Projects that need attention", "", f"{reverse('workspace:projects')}?needs_attention"),
    ]:
        first = duration(with_nothing_kept(address))
        usual, edited = page_cost(client, address), duration(after_an_edit(address))
        yield [name, target, usual, edited, *on_new_days(address), first]


if __name__ == "__main__":
    parser = ArgumentParser(prog="python -m benchmarks.many_projects")
    parser.add_argument("--projects", type=int, default=PROJECTS)
    with scratch_installation():
        headers = [
            "Page",
            "Target",
            "Measured",
            "After an edit",
            "On a new day",
            "On the worst of 7",
        ]
        headers.append("After an edit of every project")
        print_table(headers, measurements(parser.parse_args().projects))
