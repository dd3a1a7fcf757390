import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0003_workplaces"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Workplace",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("address", models.TextField(blank=True, max_length=5000, verbose_name="address")),
                ("employer", models.CharField(blank=True, max_length=200, verbose_name="employer")),
                (
                    "registration_number",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="registration number"
                    ),
                ),
                (
                    "activity_code",
                    models.CharField(blank=True, max_length=200, verbose_name="activity code"),
                ),
                (
                    "hazard_class",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("very_hazardous", "Very hazardous"),
                            ("hazardous", "Hazardous"),
                            ("less_hazardous", "Less hazardous"),
                        ],
                        max_length=20,
                        verbose_name="hazard class",
                    ),
                ),
                (
                    "departments",
                    models.TextField(blank=True, max_length=5000, verbose_name="departments"),
                ),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "logo",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.image",
                        verbose_name="logo",
                    ),
                ),
            ],
            options={
                "verbose_name": "workplace",
                "verbose_name_plural": "workplaces",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Person",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "role",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("employer", "Employer"),
                            ("specialist", "OHS specialist"),
                            ("physician", "Workplace physician"),
                            ("representative", "Workers' representative"),
                            ("support", "Support staff"),
                        ],
                        max_length=30,
                        verbose_name="role",
                    ),
                ),
                ("title", models.CharField(blank=True, max_length=200, verbose_name="job title")),
                (
                    "certificate_number",
                    models.CharField(blank=True, max_length=200, verbose_name="certificate number"),
                ),
                (
                    "manages",
                    models.BooleanField(default=False, verbose_name="manages the workplace"),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="account",
                    ),
                ),
                (
                    "workplace",
                    models.ForeignKey(
                        editable=False,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="people",
                        to="workplaces.workplace",
                    ),
                ),
            ],
            options={
                "verbose_name": "person at a workplace",
                "verbose_name_plural": "people at workplaces",
                "ordering": ["id"],
                "constraints": [
                    models.UniqueConstraint(
                        fields=("workplace", "user"), name="account_once_in_workplace"
                    )
                ],
            },
        ),
    ]
