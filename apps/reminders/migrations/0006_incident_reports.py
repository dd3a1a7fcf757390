from typing import Any

import django.db.models.deletion
from django.db import migrations, models


def forget_reports(apps: Any, schema_editor: Any) -> None:
    apps.get_model("reminders", "Reminder").objects.filter(project=None).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("incidents", "0001_initial"),
        ("projects", "0018_shared_severities"),
        ("reminders", "0005_days_ahead"),
    ]

    operations = [
        migrations.AddField(
            model_name="reminder",
            name="incident",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="incidents.incident",
            ),
        ),
        migrations.AlterField(
            model_name="reminder",
            name="kind",
            field=models.SmallIntegerField(
                choices=[
                    (-4, "New incident report"),
                    (-3, "Acceptance has lapsed"),
                    (-2, "Act now"),
                    (-1, "Flagged for grave harm"),
                    (0, "Overlooked"),
                    (1, "Overdue"),
                    (2, "Check overdue"),
                    (3, "Acceptance has ended"),
                    (4, "Renewal overdue"),
                    (5, "Due soon"),
                    (6, "Check due"),
                    (7, "Acceptance ends soon"),
                    (8, "Renewal due"),
                    (9, "Rate again"),
                    (10, "Assigned to you"),
                    (11, "Your approval has lapsed"),
                    (12, "You are named as an approver"),
                ]
            ),
        ),
        migrations.AlterField(
            model_name="reminder",
            name="project",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="projects.project",
            ),
        ),
        migrations.RunPython(migrations.RunPython.noop, forget_reports),
    ]
