import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="ActionCriterion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                (
                    "key",
                    models.SlugField(
                        help_text="Names it in study files and the API. Letters, digits, - and _.",
                        unique=True,
                        verbose_name="short code",
                    ),
                ),
                ("question", models.CharField(blank=True, max_length=200, verbose_name="question")),
                ("answer_1", models.CharField(blank=True, max_length=200, verbose_name="answer 1")),
                ("answer_2", models.CharField(blank=True, max_length=200, verbose_name="answer 2")),
                ("answer_3", models.CharField(blank=True, max_length=200, verbose_name="answer 3")),
                ("answer_4", models.CharField(blank=True, max_length=200, verbose_name="answer 4")),
                ("answer_5", models.CharField(blank=True, max_length=200, verbose_name="answer 5")),
                ("in_use", models.BooleanField(default=True, verbose_name="used in new projects")),
            ],
            options={
                "verbose_name": "action criterion",
                "verbose_name_plural": "action criteria",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="CompetenceCriterion",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(blank=True, max_length=200, verbose_name="name")),
                (
                    "key",
                    models.SlugField(
                        help_text="Names it in study files and the API. Letters, digits, - and _.",
                        unique=True,
                        verbose_name="short code",
                    ),
                ),
                ("question", models.CharField(blank=True, max_length=200, verbose_name="question")),
                ("answer_1", models.CharField(blank=True, max_length=200, verbose_name="answer 1")),
                ("answer_2", models.CharField(blank=True, max_length=200, verbose_name="answer 2")),
                ("answer_3", models.CharField(blank=True, max_length=200, verbose_name="answer 3")),
                ("answer_4", models.CharField(blank=True, max_length=200, verbose_name="answer 4")),
                ("answer_5", models.CharField(blank=True, max_length=200, verbose_name="answer 5")),
                ("in_use", models.BooleanField(default=True, verbose_name="used in new projects")),
            ],
            options={
                "verbose_name": "competence criterion",
                "verbose_name_plural": "competence criteria",
                "ordering": ["id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Hazard",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("category", models.CharField(blank=True, max_length=200, verbose_name="category")),
                ("name", models.TextField(max_length=5000, verbose_name="hazard")),
                (
                    "effect",
                    models.TextField(blank=True, max_length=5000, verbose_name="typical effect"),
                ),
                (
                    "cause",
                    models.TextField(blank=True, max_length=5000, verbose_name="typical cause"),
                ),
                (
                    "controls",
                    models.TextField(blank=True, max_length=5000, verbose_name="usual controls"),
                ),
                (
                    "action",
                    models.TextField(blank=True, max_length=5000, verbose_name="typical action"),
                ),
            ],
            options={
                "verbose_name": "hazard",
                "verbose_name_plural": "hazard catalogue",
                "ordering": ["category", "id"],
            },
        ),
        migrations.CreateModel(
            name="Question",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("text", models.TextField(max_length=500, verbose_name="question")),
                ("right_answer", models.TextField(max_length=500, verbose_name="right answer")),
                ("wrong_answer_1", models.TextField(max_length=500, verbose_name="wrong answer")),
                (
                    "wrong_answer_2",
                    models.TextField(
                        blank=True, max_length=500, verbose_name="second wrong answer"
                    ),
                ),
                (
                    "wrong_answer_3",
                    models.TextField(blank=True, max_length=500, verbose_name="third wrong answer"),
                ),
                ("in_use", models.BooleanField(default=True, verbose_name="asked in the test")),
            ],
            options={
                "verbose_name": "test question",
                "verbose_name_plural": "test questions",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SavedExpert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "comparison_scale",
                    models.CharField(
                        choices=[
                            ("buckley", "Six steps (Buckley)"),
                            ("saaty", "Nine steps (Saaty)"),
                            ("narrow", "Five small steps"),
                        ],
                        default="buckley",
                        help_text="The answers are reused in projects that have this comparison scale.",
                        max_length=20,
                        verbose_name="comparison scale",
                    ),
                ),
                (
                    "comparisons",
                    models.JSONField(blank=True, default=list, verbose_name="comparisons"),
                ),
                ("in_use", models.BooleanField(default=True, verbose_name="used in new projects")),
            ],
            options={
                "verbose_name": "expert",
                "verbose_name_plural": "experts",
                "ordering": ["name", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Scale",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, unique=True, verbose_name="name")),
                (
                    "key",
                    models.SlugField(
                        help_text="Names it in study files and the API. Letters, digits, - and _.",
                        unique=True,
                        verbose_name="short code",
                    ),
                ),
                (
                    "flag_from",
                    models.FloatField(
                        help_text="One member's severity of this value or more flags a hazard, whatever its rank.",
                        verbose_name="flag a hazard from severity",
                    ),
                ),
                (
                    "dispute_gap",
                    models.FloatField(
                        help_text="Members whose values are this far apart are asked to discuss the hazard.",
                        verbose_name="gap that marks a dispute",
                    ),
                ),
                ("in_use", models.BooleanField(default=True, verbose_name="offered to projects")),
            ],
            options={
                "verbose_name": "rating scale",
                "verbose_name_plural": "rating scales",
                "ordering": ["name"],
            },
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "comparison_scale",
                    models.CharField(
                        choices=[
                            ("buckley", "Six steps (Buckley)"),
                            ("saaty", "Nine steps (Saaty)"),
                            ("narrow", "Five small steps"),
                        ],
                        default="buckley",
                        help_text="The answers are reused in projects that have this comparison scale.",
                        max_length=20,
                        verbose_name="comparison scale",
                    ),
                ),
                ("title", models.CharField(blank=True, max_length=200, verbose_name="job title")),
                (
                    "certificate_number",
                    models.CharField(blank=True, max_length=200, verbose_name="certificate number"),
                ),
                (
                    "competence",
                    models.JSONField(blank=True, default=dict, verbose_name="competence"),
                ),
                (
                    "competence_answers",
                    models.JSONField(blank=True, default=dict, verbose_name="competence answers"),
                ),
                (
                    "factor_comparisons",
                    models.JSONField(
                        blank=True, default=list, verbose_name="comparisons of factors"
                    ),
                ),
                (
                    "action_comparisons",
                    models.JSONField(
                        blank=True, default=list, verbose_name="comparisons of action criteria"
                    ),
                ),
                (
                    "user",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="library_profile",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="account",
                    ),
                ),
            ],
            options={
                "verbose_name": "competence profile",
                "verbose_name_plural": "competence profiles",
                "ordering": ["name", "id"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ScaleLevel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=10, verbose_name="written as")),
                ("label", models.CharField(blank=True, max_length=50, verbose_name="name")),
                ("value", models.FloatField(verbose_name="value")),
                ("low", models.FloatField(verbose_name="triangle: low")),
                ("middle", models.FloatField(verbose_name="triangle: middle")),
                ("high", models.FloatField(verbose_name="triangle: high")),
                (
                    "occurrence",
                    models.CharField(blank=True, max_length=200, verbose_name="occurrence"),
                ),
                ("severity", models.CharField(blank=True, max_length=200, verbose_name="severity")),
                (
                    "detection",
                    models.CharField(blank=True, max_length=200, verbose_name="detection"),
                ),
                (
                    "scale",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="levels",
                        to="library.scale",
                    ),
                ),
            ],
            options={
                "verbose_name": "level",
                "verbose_name_plural": "levels",
                "ordering": ["value", "id"],
            },
        ),
        migrations.CreateModel(
            name="Attempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("paper", models.JSONField(editable=False)),
                ("score", models.PositiveSmallIntegerField(null=True, verbose_name="score")),
                (
                    "started_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="started"),
                ),
                ("finished_at", models.DateTimeField(null=True, verbose_name="finished")),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="person",
                    ),
                ),
            ],
            options={
                "verbose_name": "test result",
                "verbose_name_plural": "test results",
                "ordering": ["-id"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("score", None)),
                        fields=("user",),
                        name="one_open_attempt",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("score__lte", 100)), name="score_out_of_100"
                    ),
                ],
            },
        ),
    ]
