import django.core.validators
import django.db.models.deletion
import django.db.models.functions.comparison
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("core", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="FailureMode",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("position", models.PositiveIntegerField(default=0, verbose_name="position")),
                ("ref", models.CharField(max_length=50, verbose_name="no.")),
                ("item", models.TextField(blank=True, max_length=5000, verbose_name="item")),
                ("name", models.TextField(max_length=5000, verbose_name="failure mode")),
                ("effect", models.TextField(blank=True, max_length=5000, verbose_name="effect")),
                ("cause", models.TextField(blank=True, max_length=5000, verbose_name="cause")),
                (
                    "controls",
                    models.TextField(blank=True, max_length=5000, verbose_name="existing controls"),
                ),
                (
                    "exposed",
                    models.TextField(blank=True, max_length=5000, verbose_name="who is exposed"),
                ),
                ("notes", models.TextField(blank=True, max_length=20000, verbose_name="notes")),
                (
                    "shortlisted",
                    models.BooleanField(default=False, verbose_name="on the AHP-RPN shortlist"),
                ),
                ("deleted_at", models.DateTimeField(blank=True, null=True, verbose_name="deleted")),
                ("request_key", models.CharField(blank=True, editable=False, max_length=50)),
            ],
            options={
                "verbose_name": "failure mode",
                "verbose_name_plural": "failure modes",
                "ordering": ["position", "id"],
            },
        ),
        migrations.CreateModel(
            name="FailureModePhoto",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("caption", models.CharField(blank=True, max_length=200, verbose_name="caption")),
                (
                    "failure_mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="photos",
                        to="projects.failuremode",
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
            name="Member",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.CharField(max_length=50, verbose_name="short name")),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("facilitator", "Facilitator"),
                            ("member", "Member"),
                            ("viewer", "Viewer"),
                        ],
                        default="member",
                        max_length=20,
                        verbose_name="role",
                    ),
                ),
                ("rates", models.BooleanField(default=True, verbose_name="takes part in rating")),
                (
                    "approver",
                    models.BooleanField(default=False, verbose_name="approves the record"),
                ),
                ("title", models.CharField(blank=True, max_length=200, verbose_name="job title")),
                (
                    "certificate_number",
                    models.CharField(blank=True, max_length=200, verbose_name="certificate number"),
                ),
                (
                    "weight",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1000000),
                        ],
                        verbose_name="direct weight",
                    ),
                ),
                (
                    "competence",
                    models.JSONField(blank=True, default=dict, verbose_name="competence"),
                ),
                (
                    "competence_answers",
                    models.JSONField(blank=True, default=dict, verbose_name="competence answers"),
                ),
                ("seated_at", models.DateTimeField(blank=True, editable=False, null=True)),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="account",
                    ),
                ),
            ],
            options={
                "verbose_name": "member",
                "verbose_name_plural": "members",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("token_hash", models.CharField(editable=False, max_length=64, unique=True)),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("used_at", models.DateTimeField(blank=True, null=True, verbose_name="last used")),
                ("revoked_at", models.DateTimeField(blank=True, null=True, verbose_name="revoked")),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="invitations",
                        to="projects.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "invitation",
                "verbose_name_plural": "invitations",
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="failuremode",
            name="proposed_by",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.SET_NULL,
                related_name="+",
                to="projects.member",
                verbose_name="proposed by",
            ),
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "author_name",
                    models.CharField(blank=True, max_length=200, verbose_name="author"),
                ),
                ("text", models.TextField(max_length=5000, verbose_name="comment")),
                (
                    "created_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "failure_mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comments",
                        to="projects.failuremode",
                    ),
                ),
                (
                    "author",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="projects.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "comment",
                "verbose_name_plural": "comments",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Project",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("workplace", "Workplace safety"),
                            ("process", "Process"),
                            ("design", "Design"),
                            ("system", "System"),
                            ("service", "Service"),
                        ],
                        default="workplace",
                        max_length=20,
                        verbose_name="kind",
                    ),
                ),
                ("site", models.CharField(blank=True, max_length=200, verbose_name="site")),
                ("source", models.TextField(blank=True, max_length=5000, verbose_name="source")),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("setup", "Set-up"),
                            ("rating", "Rating"),
                            ("discussion", "Discussion"),
                            ("closed", "Closed"),
                        ],
                        default="setup",
                        max_length=20,
                        verbose_name="stage",
                    ),
                ),
                (
                    "anonymous",
                    models.BooleanField(default=False, verbose_name="show ratings without names"),
                ),
                ("anonymous_since", models.DateTimeField(blank=True, editable=False, null=True)),
                ("archived", models.BooleanField(default=False, verbose_name="archived")),
                (
                    "rating_scale",
                    models.CharField(
                        default="ten_point", max_length=50, verbose_name="rating scale"
                    ),
                ),
                (
                    "scale_definition",
                    models.JSONField(blank=True, null=True, verbose_name="own rating scale"),
                ),
                (
                    "action_criteria_definition",
                    models.JSONField(blank=True, null=True, verbose_name="action criteria"),
                ),
                (
                    "competence_criteria_definition",
                    models.JSONField(blank=True, null=True, verbose_name="competence criteria"),
                ),
                (
                    "comparison_scale",
                    models.CharField(
                        choices=[
                            ("buckley", "Six steps (Buckley)"),
                            ("saaty", "Nine steps (Saaty)"),
                            ("narrow", "Five small steps"),
                        ],
                        default="buckley",
                        max_length=20,
                        verbose_name="comparison scale",
                    ),
                ),
                (
                    "grey_bounds",
                    models.CharField(
                        choices=[
                            ("published", "As published"),
                            ("observed", "From the ratings given"),
                            ("scale", "From the scale"),
                        ],
                        default="published",
                        max_length=20,
                        verbose_name="grey bounds",
                    ),
                ),
                (
                    "zeta",
                    models.FloatField(
                        default=0.5,
                        validators=[
                            django.core.validators.MinValueValidator(0.001),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="distinguishing coefficient ζ",
                    ),
                ),
                (
                    "rpn2_share",
                    models.FloatField(
                        default=0.05,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(1),
                        ],
                        verbose_name="share of RPN2 in RPN3",
                    ),
                ),
                (
                    "rpn1_threshold",
                    models.FloatField(
                        default=0.6,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="RPN1 threshold",
                    ),
                ),
                (
                    "rpn3_threshold",
                    models.FloatField(
                        default=0.6,
                        validators=[
                            django.core.validators.MinValueValidator(0),
                            django.core.validators.MaxValueValidator(3),
                        ],
                        verbose_name="RPN3 threshold",
                    ),
                ),
                (
                    "factor_weights",
                    models.JSONField(blank=True, null=True, verbose_name="fixed factor weights"),
                ),
                (
                    "member_weighting",
                    models.CharField(
                        choices=[
                            ("auto", "Direct weights if everyone has one, else by competence"),
                            ("competence", "By competence"),
                            ("equal", "Everyone counts the same"),
                        ],
                        default="auto",
                        max_length=20,
                        verbose_name="member weights",
                    ),
                ),
                (
                    "workplace",
                    models.CharField(blank=True, max_length=200, verbose_name="workplace"),
                ),
                ("address", models.TextField(blank=True, max_length=5000, verbose_name="address")),
                ("employer", models.CharField(blank=True, max_length=200, verbose_name="employer")),
                (
                    "departments",
                    models.TextField(blank=True, max_length=5000, verbose_name="departments"),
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
                    "assessed_on",
                    models.DateField(blank=True, null=True, verbose_name="date of the assessment"),
                ),
                (
                    "valid_until",
                    models.DateField(blank=True, null=True, verbose_name="valid until"),
                ),
                ("example", models.CharField(blank=True, editable=False, max_length=50)),
                ("version", models.PositiveBigIntegerField(default=1, editable=False)),
                (
                    "created_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now, editable=False, verbose_name="created"
                    ),
                ),
                (
                    "updated_at",
                    models.DateTimeField(
                        default=django.utils.timezone.now,
                        editable=False,
                        verbose_name="last changed",
                    ),
                ),
            ],
            options={
                "verbose_name": "project",
                "verbose_name_plural": "projects",
                "ordering": ["-updated_at", "-id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            ("stage__in", ["setup", "rating", "discussion", "closed"])
                        ),
                        name="project_stage_is_known",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(
                            ("rpn1_threshold__range", (0, 3)),
                            ("rpn2_share__range", (0, 1)),
                            ("rpn3_threshold__range", (0, 3)),
                            ("zeta__range", (0.001, 1)),
                        ),
                        name="project_settings_in_range",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("valid_until__gte", models.F("assessed_on"))),
                        name="project_valid_after_assessed",
                        violation_error_message="The validity date lies before the assessment.",
                    ),
                    models.UniqueConstraint(
                        condition=models.Q(("example", ""), _negated=True),
                        fields=("example",),
                        name="example_is_loaded_once",
                    ),
                ],
            },
        ),
        migrations.AddField(
            model_name="member",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="members",
                to="projects.project",
                verbose_name="project",
            ),
        ),
        migrations.AddField(
            model_name="failuremode",
            name="project",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE,
                related_name="failure_modes",
                to="projects.project",
                verbose_name="project",
            ),
        ),
        migrations.CreateModel(
            name="Expert",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="experts",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "verbose_name": "expert",
                "verbose_name_plural": "experts",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Revision",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("first", "First assessment"),
                            ("accident", "Accident"),
                            ("near_miss", "Near miss"),
                            ("new_equipment", "New equipment"),
                            ("periodic_review", "Periodic review"),
                            ("other", "Other reason"),
                        ],
                        default="first",
                        max_length=20,
                        verbose_name="reason",
                    ),
                ),
                ("note", models.TextField(blank=True, max_length=5000, verbose_name="note")),
                (
                    "opened_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="opened"),
                ),
                (
                    "approved_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="approved"),
                ),
                ("imported", models.BooleanField(default=False, verbose_name="from a study file")),
                ("frozen_study", models.TextField(blank=True, editable=False)),
                ("frozen_result", models.TextField(blank=True, editable=False)),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="revisions",
                        to="projects.project",
                        verbose_name="project",
                    ),
                ),
            ],
            options={
                "verbose_name": "revision",
                "verbose_name_plural": "revisions",
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Round",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                (
                    "scope",
                    models.CharField(
                        choices=[
                            ("all", "Every failure mode"),
                            ("chosen", "Chosen failure modes"),
                            ("actions", "Corrective actions"),
                        ],
                        default="all",
                        max_length=20,
                        verbose_name="to be rated",
                    ),
                ),
                ("is_open", models.BooleanField(default=False, verbose_name="open")),
                ("opened_at", models.DateTimeField(blank=True, null=True, verbose_name="opened")),
                (
                    "revealed_at",
                    models.DateTimeField(blank=True, null=True, verbose_name="revealed"),
                ),
                (
                    "chosen",
                    models.ManyToManyField(blank=True, related_name="+", to="projects.failuremode"),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="rounds",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "verbose_name": "round",
                "verbose_name_plural": "rounds",
                "ordering": ["number"],
            },
        ),
        migrations.CreateModel(
            name="Rating",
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
                    "failure_mode",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="ratings",
                        to="projects.failuremode",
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
                (
                    "round",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.RESTRICT,
                        related_name="ratings",
                        to="projects.round",
                    ),
                ),
            ],
            options={
                "verbose_name": "rating",
                "verbose_name_plural": "ratings",
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.CharField(max_length=200, verbose_name="name")),
                ("title", models.CharField(blank=True, max_length=200, verbose_name="job title")),
                (
                    "certificate_number",
                    models.CharField(blank=True, max_length=200, verbose_name="certificate number"),
                ),
                (
                    "signed_at",
                    models.DateTimeField(default=django.utils.timezone.now, verbose_name="signed"),
                ),
                ("version", models.PositiveBigIntegerField(default=0, editable=False)),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="projects.member",
                    ),
                ),
                (
                    "revision",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="signatures",
                        to="projects.revision",
                    ),
                ),
            ],
            options={
                "verbose_name": "signature",
                "verbose_name_plural": "signatures",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="FailureModeComparison",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("term", models.CharField(max_length=20, verbose_name="by how much")),
                (
                    "saved_at",
                    models.DateTimeField(default=django.utils.timezone.now, editable=False),
                ),
                (
                    "first",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.failuremode",
                        verbose_name="matters more",
                    ),
                ),
                (
                    "second",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="projects.failuremode",
                        verbose_name="matters less",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="failure_mode_comparisons",
                        to="projects.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "comparison of failure modes",
                "verbose_name_plural": "comparisons of failure modes",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("first", models.F("second")), _negated=True),
                        name="two_failure_modes",
                    ),
                    models.UniqueConstraint(
                        models.F("member"),
                        django.db.models.functions.comparison.Least("first", "second"),
                        django.db.models.functions.comparison.Greatest("first", "second"),
                        name="failure_modes_are_compared_once",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Comparison",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("competence", "Competence criteria"),
                            ("factors", "Risk factors"),
                            ("actions", "Action criteria"),
                        ],
                        max_length=20,
                        verbose_name="topic",
                    ),
                ),
                ("first", models.CharField(max_length=50, verbose_name="matters more")),
                ("second", models.CharField(max_length=50, verbose_name="matters less")),
                ("term", models.CharField(max_length=20, verbose_name="by how much")),
                (
                    "expert",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comparisons",
                        to="projects.expert",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="comparisons",
                        to="projects.member",
                    ),
                ),
            ],
            options={
                "verbose_name": "comparison",
                "verbose_name_plural": "comparisons",
                "ordering": ["id"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(
                            models.Q(
                                ("expert__isnull", False), ("member", None), ("topic", "competence")
                            ),
                            models.Q(
                                ("expert", None),
                                ("member__isnull", False),
                                ("topic__in", ["factors", "actions"]),
                            ),
                            _connector="OR",
                        ),
                        name="comparison_has_the_right_author",
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("first", models.F("second")), _negated=True),
                        name="comparison_of_two",
                    ),
                    models.UniqueConstraint(
                        models.F("expert"),
                        django.db.models.functions.comparison.Least("first", "second"),
                        django.db.models.functions.comparison.Greatest("first", "second"),
                        name="expert_compares_a_pair_once",
                    ),
                    models.UniqueConstraint(
                        models.F("member"),
                        models.F("topic"),
                        django.db.models.functions.comparison.Least("first", "second"),
                        django.db.models.functions.comparison.Greatest("first", "second"),
                        name="member_compares_a_pair_once",
                    ),
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(
                fields=("project", "key"),
                name="member_key_is_unique",
                violation_error_message="Another member has this short name.",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(
                fields=("project", "user"),
                name="account_joins_once",
                violation_error_message="This account is already in the team.",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("role__in", ["facilitator", "member", "viewer"])),
                name="member_role_is_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("rates", True), ("role", "viewer"), _negated=True),
                name="viewer_does_not_rate",
                violation_error_message="A viewer cannot take part in rating.",
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(("weight__range", (0, 1000000))), name="member_weight_in_range"
            ),
        ),
        migrations.AddIndex(
            model_name="failuremode",
            index=models.Index(fields=["project", "position"], name="failure_mode_in_order"),
        ),
        migrations.AddConstraint(
            model_name="failuremode",
            constraint=models.UniqueConstraint(
                condition=models.Q(("deleted_at", None)),
                fields=("project", "ref"),
                name="failure_mode_ref_is_unique",
                violation_error_message="Another failure mode has this number.",
            ),
        ),
        migrations.AddConstraint(
            model_name="failuremode",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("ref", ""), _negated=True), models.Q(("name", ""), _negated=True)
                ),
                name="failure_mode_is_named",
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                fields=("project", "number"), name="revision_number_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.UniqueConstraint(
                condition=models.Q(("approved_at", None)),
                fields=("project",),
                name="one_draft_revision",
            ),
        ),
        migrations.AddConstraint(
            model_name="revision",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("approved_at", None),
                    models.Q(
                        models.Q(("frozen_study", ""), _negated=True),
                        models.Q(("frozen_result", ""), _negated=True),
                    ),
                    _connector="OR",
                ),
                name="approved_revision_is_frozen",
            ),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(
                fields=("project", "number"), name="round_number_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="round",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_open", True)), fields=("project",), name="one_open_round"
            ),
        ),
        migrations.AddConstraint(
            model_name="rating",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("detection__range", (1, 20)),
                    ("occurrence__range", (1, 20)),
                    ("severity__range", (1, 20)),
                ),
                name="rating_levels_in_range",
            ),
        ),
        migrations.AddConstraint(
            model_name="rating",
            constraint=models.UniqueConstraint(
                fields=("round", "member", "failure_mode"), name="one_rating_a_round"
            ),
        ),
        migrations.AddConstraint(
            model_name="signature",
            constraint=models.UniqueConstraint(
                fields=("revision", "member"), name="approver_signs_once"
            ),
        ),
    ]
