from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.documents import ResultCountsSerializer
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, search_words, select
from apps.api.serializers import FactorWeightsSerializer, Reply, Row, Strict
from apps.approvals import services as approvals
from apps.core import limits
from apps.exchange import services as exchange
from apps.projects.access import access_to, visible_projects
from apps.projects.models import Project, RecordRole
from apps.projects.services import projects
from apps.results.selectors import summaries
from apps.workspace.attention import needs_attention


class ProjectSerializer(Row):
    factor_weights = FactorWeightsSerializer(
        required=False, allow_null=True, help_text="Null: from the members' comparisons."
    )
    model_definition = serializers.DictField(
        required=False, allow_null=True, help_text="Null: the model's usual levels and bands."
    )

    class Meta:
        model = Project
        # Nothing here changes as people rate, or a busy room would make every ETag stale.
        fields = ["id", "stage", "archived", *projects.BASIC_FIELDS, *projects.METHOD_FIELDS]
        read_only_fields = ["stage", "archived"]


class ProjectSummarySerializer(Row):
    counts = ResultCountsSerializer(allow_null=True, help_text="Null while blind or not scored.")

    class Meta:
        model = Project
        fields = [
            "id",
            "name",
            "kind",
            "site",
            "stage",
            "archived",
            "created_at",
            "updated_at",
            "counts",
        ]


class PersonOnRecordSerializer(Reply):
    name = serializers.CharField()
    role = serializers.ChoiceField(RecordRole.values)
    title = serializers.CharField()
    certificate_number = serializers.CharField()


class RecordSerializer(Row):
    logo = serializers.CharField(
        source="logo_id", read_only=True, allow_null=True, help_text="Among the project's `images`."
    )
    people = PersonOnRecordSerializer(many=True, read_only=True)

    class Meta:
        model = Project
        fields = [*projects.RECORD_FIELDS, "logo", "people"]


class ProjectCopySerializer(Strict):
    name = serializers.CharField(max_length=limits.NAME_LENGTH)
    with_ratings = serializers.BooleanField(default=False)


class ProjectQuery(ListQuery):
    stage = serializers.ChoiceField(Project.Stage.values, required=False)
    kind = serializers.ChoiceField(Project.Kind.values, required=False)
    archived = serializers.BooleanField(required=False)
    needs_attention = serializers.BooleanField(
        required=False,
        help_text='A risk is "act now" or undecided, an action is overdue, or renewal is due.',
    )
    search = search_words()
    ordering = ordering_by("id", "name", "site", "created_at", "updated_at")


@operation(query=ProjectQuery, reply=ProjectSummarySerializer)
def list_projects(user: User, query: dict[str, Any]) -> Page:
    """List your projects, newest first."""
    rows = visible_projects(user).order_by("-pk")
    if (wanted := query.pop("needs_attention", None)) is not None:
        needing = needs_attention(user, rows)
        rows = rows.filter(needing if wanted else ~needing)
    page = select(rows, query, searched=("name", "site"))
    scored = summaries(user, [project.pk for project in page.rows])
    for project in page.rows:
        project.counts = scored[project.pk].counts if project.pk in scored else None
    return page


@operation(body=ProjectSerializer, reply=ProjectSerializer, status=201)
def create_project(user: User, body: dict[str, Any]) -> Project:
    """Start a project.

    You become its facilitator, and its first rater.
    """
    return projects.create_project(user, **body)


@operation(reply=ProjectSerializer)
def get_project(user: User, project_id: int) -> Project:
    """Read a project's stage and settings."""
    return access_to(user, project_id).project


@operation(body=ProjectSerializer)
def update_project(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Change a project's settings."""
    projects.update_project(user, project_id, **body)


@operation(reply=RecordSerializer)
def get_record(user: User, project_id: int) -> Project:
    """Read the details that an inspector asks for."""
    return access_to(user, project_id).project


@operation(body=RecordSerializer)
def update_record(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Change the details that an inspector asks for.

    `valid_until` follows from `assessed_on` and `hazard_class`, unless you give it. What comes
    from the project's workplace is changed there, and refused here with 409.
    """
    approvals.update_record(user, project_id, **body)


@operation(body=ProjectCopySerializer, reply=ProjectSerializer, status=201)
def copy_project(user: User, project_id: int, body: dict[str, Any]) -> Project:
    """Copy a project, with or without its ratings."""
    return exchange.copy_project(user, project_id, **body)


@operation(reply=ProjectSerializer)
def archive_project(user: User, project_id: int) -> Project:
    """Archive a project.

    Projects are never deleted. An archived one sends no reminders.
    """
    return projects.archive_project(user, project_id)


@operation(reply=ProjectSerializer)
def unarchive_project(user: User, project_id: int) -> Project:
    """Take a project out of the archive."""
    return projects.archive_project(user, project_id, archived=False)


urlpatterns = [
    route("projects/", "projects", get=list_projects, post=create_project),
    route(PROJECT, "project", get=get_project, patch=update_project),
    route(f"{PROJECT}record/", "record", get=get_record, patch=update_record),
    route(f"{PROJECT}copy/", "copy_project", post=copy_project),
    route(f"{PROJECT}archive/", "archive_project", post=archive_project),
    route(f"{PROJECT}unarchive/", "unarchive_project", post=unarchive_project),
]
