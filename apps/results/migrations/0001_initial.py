import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("projects", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Result",
            fields=[
                (
                    "project",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="projects.project",
                    ),
                ),
                ("version", models.PositiveBigIntegerField(default=0, editable=False)),
                (
                    "computed_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("document", models.TextField(blank=True, editable=False)),
                ("counts", models.JSONField(blank=True, default=dict, editable=False)),
                ("baseline", models.JSONField(blank=True, editable=False, null=True)),
                ("notice", models.JSONField(blank=True, editable=False, null=True)),
                (
                    "notice_dismissed",
                    models.BooleanField(default=False, verbose_name="threshold notice dismissed"),
                ),
            ],
            options={
                "verbose_name": "result",
                "verbose_name_plural": "results",
            },
        ),
    ]
