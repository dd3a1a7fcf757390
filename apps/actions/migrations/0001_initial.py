import django.core.validators
import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        ("projects", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Action",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField(max_length=5000, verbose_name="action")),
                (
                    "control",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("eliminate", "Eliminate the hazard"),
                            ("substitute", "Substitute something safer"),
                            ("engineer", "Engineering control"),
                            ("organise", "Organise the work"),
                            ("protect", "Protective equipment"),
                        ],
                        max_length=20,
                        verbose_name="kind of control",
                    ),
                ),
                (
                    "owner_name",
                    models.CharField(
                        blank=True, max_length=200, verbose_name="owner outside the team"
                    ),
                ),
                ("start_on", models.DateField(blank=True, null=True, verbose_name="start date")),
                ("due_on", models.DateField(blank=True, null=True, verbose_name="due date")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("in_progress", "In progress"),
                            ("done", "Done"),
                            ("verified", "Verified"),
                            ("dropped", "Dropped"),
                        ],
                        default="open",
                        max_length=20,
                        verbose_name="status",
                    ),
                ),
                ("done_on", models.DateField(blank=True, null=True, verbose_name="done on")),
                (
                    "drop_reason",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="why it was dropped"
                    ),
                ),
                (
                    "precaution",
                    models.TextField(
                        blank=True, max_length=5000, verbose_name="temporary precaution"
                    ),
                ),
                (
                    "notes",
                    models.TextField(
                        blank=True, max_length=20000, verbose_name="evidence and notes"
                    ),
                ),
                (
                    "next_check_on",
                    models.DateField(blank=True, null=True, verbose_name="next check"),
                ),
                (
                    "check_every_days",
                    models.PositiveIntegerField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(1),
                            django.core.validators.MaxValueValidator(3660),
                        ],
                        verbose_name="days between checks",
                    ),
                ),
                (
                    "rerating",
                    models.CharField(
                        blank=True,
                        choices=[("open", "Being rated again"), ("revealed", "Rated again")],
                        max_length=20,
                        verbose_name="rating again",
                    ),
                ),
                (
                    "failure_mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="actions",
                        to="projects.failuremode",
                        verbose_name="failure mode",
                    ),
                ),
                (
                    "owner",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="owned_actions",
                        to="projects.member",
                        verbose_name="owner",
                    ),
                ),
            ],
            options={
                "verbose_name": "action",
                "verbose_name_plural": "actions",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="ActionPhoto",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("caption", models.CharField(blank=True, max_length=200, verbose_name="caption")),
                (
                    "action",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="photos",
                        to="actions.action",
                    ),
                ),
                (
                    "image",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="core.image",
                        verbose_name="photo",
                    ),
                ),
            ],
            options={
                "verbose_name": "photo",
                "verbose_name_plural": "photos",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ActionRating",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("scores", models.JSONField(blank=True, default=dict, verbose_name="scores")),
                (
                    "from_paper",
                    models.BooleanField(default=False, verbose_name="entered from a paper form"),
                ),
                (
                    "saved_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("answered_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "action",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ratings",
                        to="actions.action",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="action_ratings",
                        to="projects.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "rating of an action",
                "verbose_name_plural": "ratings of actions",
            },
        ),
        migrations.CreateModel(
            name="AfterRating",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "occurrence",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="occurrence"
                    ),
                ),
                (
                    "severity",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="severity"
                    ),
                ),
                (
                    "detection",
                    models.PositiveSmallIntegerField(
                        blank=True, null=True, verbose_name="detection"
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                (
                    "from_paper",
                    models.BooleanField(default=False, verbose_name="entered from a paper form"),
                ),
                (
                    "saved_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("answered_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "is_earlier",
                    models.BooleanField(db_default=False, default=False, editable=False),
                ),
                (
                    "action",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ratings_after",
                        to="actions.action",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="%(class)ss",
                        to="projects.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "rating after an action",
                "verbose_name_plural": "ratings after actions",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Acceptance",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("accepted_by", models.CharField(max_length=200, verbose_name="accepted by")),
                ("reason", models.TextField(max_length=5000, verbose_name="reason")),
                (
                    "accepted_on",
                    models.DateField(
                        default=django.utils.timezone.localdate, verbose_name="accepted on"
                    ),
                ),
                ("until", models.DateField(verbose_name="accepted until")),
                (
                    "failure_mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="acceptances",
                        to="projects.failuremode",
                    ),
                ),
            ],
            options={
                "verbose_name": "acceptance of a risk",
                "verbose_name_plural": "acceptances of risks",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("until__gte", models.F("accepted_on"))),
                        name="acceptance_ends_after_it_starts",
                        violation_error_message="The acceptance ends before it starts.",
                    )
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="action",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("status__in", ["open", "in_progress", "done", "verified", "dropped"])
                ),
                name="action_status_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="action",
            constraint=models.CheckConstraint(
                condition=models.Q(("drop_reason", ""), ("status", "dropped"), _negated=True),
                name="dropped_action_has_a_reason",
                violation_error_message="Say why the action was dropped.",
            ),
        ),
        migrations.AddConstraint(
            model_name="action",
            constraint=models.CheckConstraint(
                condition=models.Q(("due_on__gte", models.F("start_on"))),
                name="action_is_due_after_its_start",
                violation_error_message="The due date lies before the start date.",
            ),
        ),
        migrations.AddConstraint(
            model_name="actionrating",
            constraint=models.UniqueConstraint(
                fields=("action", "member"), name="one_rating_an_action"
            ),
        ),
        migrations.AddConstraint(
            model_name="afterrating",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("detection__range", (1, 20)),
                    ("occurrence__range", (1, 20)),
                    ("severity__range", (1, 20)),
                ),
                name="afterrating_levels_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="afterrating",
            constraint=models.UniqueConstraint(
                fields=("action", "member"), name="one_rating_after_an_action"
            ),
        ),
    ]
