"""The action plan and the record, in CPU time on SQLite: `python -m benchmarks.follow_up`."""

import time
from collections.abc import Iterator

from django.test import Client
from django.urls import reverse

from benchmarks.common import duration, print_table, random_study, scratch_installation
from benchmarks.results import MEMBERS, page_cost


def measurements(rows: int, target: str) -> Iterator[list[str]]:
    from apps.accounts.models import User
    from apps.actions.selectors import actions_of
    from apps.approvals.services import approve, reopen
    from apps.core import jobs
    from apps.exchange.services import import_study
    from apps.projects.services.projects import update_project

    user = User.objects.create_user(f"facilitator-{rows}")
    project = import_study(user, random_study(rows, MEMBERS))
    project.members.filter(user=user).update(approver=True)
    jobs.run_pending()
    client = Client(SERVER_NAME="localhost")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    size = f"{rows:,} × {MEMBERS}"

    def page(name: str, view: str, *arguments: int) -> list[str]:
        address = reverse(view, args=[project.pk, *arguments])
        return [f"{name}, {size}", target, page_cost(client, address)]

    yield page("Action plan", "actions:action_plan")
    yield page("An action's page", "actions:action", actions_of(project)[0].pk)
    yield page("Record page", "approvals:record")
    start = time.process_time()
    approve(user, project.pk)
    yield [f"Approving and freezing, {size}", "none", duration(time.process_time() - start)]
    reopen(user, project.pk, reason="periodic_review")
    update_project(user, project.pk, zeta=0.6)
    if rows <= 500:  # it scores the project anew, and so grows as approving does
        yield page("A revision compared with the project as it stands", "approvals:compare")
    approve(user, project.pk)
    yield page("An approved revision's page", "approvals:revision", 1)
    yield page("Two revisions compared, every score changed", "approvals:compare")
    yield page("History page", "approvals:history")


if __name__ == "__main__":
    with scratch_installation():
        sizes = [(500, "150 ms"), (5_000, "300 ms")]
        table = (row for size in sizes for row in measurements(*size))
        print_table(["Work", "Target", "Measured"], table)
