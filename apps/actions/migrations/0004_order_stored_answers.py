"""Put what release 1.0 ordered by the wall clock in the same order without it."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from django.db import migrations
from django.db.models import Max, Min

RATINGS = ("projects.Rating", "actions.ActionRating", "actions.AfterRating")


def order_answers(apps: Any, schema_editor: Any) -> None:
    Project = apps.get_model("projects", "Project")
    for project in Project.objects.order_by("pk"):
        mark_changes_of_hands(apps, project)
        Project.objects.filter(pk=project.pk).update(
            last_moment=max(filter(None, moments_of(apps, project))),
            head_start_member_id=sole_rater(apps, project) if project.stage == "setup" else None,
        )


def rows(apps: Any, label: str, project: Any) -> Any:
    return apps.get_model(label).objects.filter(member__project=project)


def moments_of(apps: Any, project: Any) -> Iterator[datetime | None]:
    yield from (project.last_moment, project.updated_at, project.anonymous_since)
    yield from project.members.values_list("seated_at", flat=True)
    for label in RATINGS:
        yield from (
            rows(apps, label, project).aggregate(Max("saved_at"), Max("answered_at")).values()
        )
    comparisons = rows(apps, "projects.FailureModeComparison", project)
    yield from comparisons.aggregate(Max("saved_at")).values()


def mark_changes_of_hands(apps: Any, project: Any) -> None:
    entries = apps.get_model("core", "Change").objects.filter(project_id=project.pk)
    for member in project.members.exclude(seated_at=None):
        earlier = entries.filter(rater_id=member.pk, at__lt=member.seated_at)
        last = earlier.aggregate(pk=Max("pk", default=0))["pk"]
        project.members.filter(pk=member.pk).update(seated_after_entry=last)


def sole_rater(apps: Any, project: Any) -> Any:
    """A rating that came in a file has no `answered_at`."""
    entered = rows(apps, "projects.Rating", project).filter(from_paper=False)
    return entered.exclude(answered_at=None).aggregate(pk=Min("member"))["pk"]


class Migration(migrations.Migration):
    dependencies = [
        ("actions", "0003_date_judgements"),
        ("projects", "0003_sheet_version_and_head_start"),
    ]

    operations = [migrations.RunPython(order_answers, migrations.RunPython.noop)]
