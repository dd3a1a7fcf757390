from typing import Any

from django.db import migrations, models


def forget_overlooked(apps: Any, schema_editor: Any) -> None:
    apps.get_model("reminders", "Reminder").objects.filter(kind=0).delete()


class Migration(migrations.Migration):
    dependencies = [
        ("reminders", "0002_hazards_and_approvals"),
    ]

    operations = [
        migrations.AlterField(
            model_name="reminder",
            name="kind",
            field=models.SmallIntegerField(
                choices=[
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
        migrations.RunPython(migrations.RunPython.noop, forget_overlooked),
    ]
