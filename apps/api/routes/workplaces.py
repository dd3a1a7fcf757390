from typing import Any

from django.http import HttpResponse
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, WORKPLACE, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, search_words, select
from apps.api.routes.history import HistoryEntrySerializer
from apps.api.routes.projects import ProjectSerializer
from apps.api.serializers import Id, Reply, Row, Strict, Upload, texts
from apps.approvals.history.workplaces import describe_workplace_changes
from apps.core import limits
from apps.projects.access import access_to, find
from apps.projects.models import Project
from apps.workplaces import selectors
from apps.workplaces.access import access_to_workplace, visible_workplaces
from apps.workplaces.models import Person, Workplace
from apps.workplaces.services import people, projects, workplaces
from apps.workspace.workplaces.concerns import CONCERNS, overviews


class WorkplaceSerializer(Row):
    departments = texts(source="department_names", required=False, max_length=limits.TEXT_LENGTH)
    logo = serializers.CharField(
        source="logo_id", read_only=True, allow_null=True, help_text="Its SHA-256."
    )

    class Meta:
        model = Workplace
        fields = ["id", *workplaces.FIELDS, "logo"]

    def to_internal_value(self, data: Any) -> Any:
        values = super().to_internal_value(data)
        if "department_names" in values:
            values["departments"] = values.pop("department_names")
        return values


class NewWorkplaceSerializer(WorkplaceSerializer):
    own_role = serializers.ChoiceField(
        Person.Role.values,
        allow_blank=True,
        required=False,
        help_text='Yours: `specialist` unless given. With "" the record does not name you.',
    )

    class Meta(WorkplaceSerializer.Meta):
        fields = [*WorkplaceSerializer.Meta.fields, "own_role"]


class WorkplaceCountsSerializer(Reply):
    """In the active projects that you can open. Risks that are blind to you are not counted."""

    def get_fields(self) -> dict[str, Any]:
        return {key: serializers.IntegerField() for key in CONCERNS}


class WorkplaceSummarySerializer(WorkplaceSerializer):
    counts = WorkplaceCountsSerializer()

    class Meta(WorkplaceSerializer.Meta):
        fields = [*WorkplaceSerializer.Meta.fields, "counts"]


class WorkplacePersonSerializer(Row):
    username = serializers.CharField(
        required=False,
        allow_blank=True,
        allow_null=True,
        max_length=limits.NAME_LENGTH,
        help_text='The account that can open the workplace, or "". Null unless you manage it.',
    )

    class Meta:
        model = Person
        fields = ["id", *people.FIELDS, "username"]
        extra_kwargs = {"name": {"required": False}}

    def to_representation(self, instance: Any) -> Any:
        context: Any = self.context
        if "access" not in context:  # once for a whole list
            context["access"] = access_to_workplace(context["request"].user, instance.workplace_id)
        shown = super().to_representation(instance)
        if not context["access"].can_manage:
            shown["username"] = None
        return shown


class WorkplaceLinkSerializer(Strict):
    workplace = Id(source="belongs_to_id", allow_null=True)


class WorkplaceQuery(ListQuery):
    hazard_class = serializers.ChoiceField(Project.HazardClass.values, required=False)
    search = search_words()
    ordering = ordering_by("id", "name", "created_at")


@operation(query=WorkplaceQuery, reply=WorkplaceSummarySerializer)
def list_workplaces(user: User, query: dict[str, Any]) -> Page:
    """List your workplaces, with what needs attention in each."""
    searched = ("name", "employer", "registration_number")
    page = select(visible_workplaces(user), query, searched=searched)
    for row, overview in zip(page.rows, overviews(user, page.rows), strict=True):
        row.counts = overview.counts
    return page


@operation(body=NewWorkplaceSerializer, reply=WorkplaceSerializer, status=201)
def create_workplace(user: User, body: dict[str, Any]) -> Workplace:
    """Add a workplace.

    Only `name` is required. You become its manager.
    """
    return workplaces.create_workplace(user, **body)


@operation(reply=WorkplaceSerializer)
def get_workplace(user: User, workplace_id: int) -> Workplace:
    """Read a workplace."""
    return access_to_workplace(user, workplace_id).workplace


@operation(body=WorkplaceSerializer)
def update_workplace(user: User, workplace_id: int, body: dict[str, Any]) -> None:
    """Change a workplace, and with it the record of its open projects."""
    workplaces.update_workplace(user, workplace_id, **body)


@operation()
def delete_workplace(user: User, workplace_id: int) -> None:
    """Delete a workplace.

    Its projects stay, each with the record that it has.
    """
    workplaces.delete_workplace(user, workplace_id)


@operation(files=("image/jpeg",))
def get_logo(user: User, workplace_id: int) -> HttpResponse:
    """Download a workplace's logo."""
    return HttpResponse(bytes(selectors.logo(user, workplace_id).content), "image/jpeg")


@operation(body=Upload, reply=WorkplaceSerializer)
def set_logo(user: User, workplace_id: int, body: dict[str, Any]) -> Workplace:
    """Give a workplace a logo, or another one."""
    with from_body(renamed={"logo": "file"}):
        return workplaces.set_logo(user, workplace_id, body["file"].read(limits.PHOTO_BYTES + 1))


@operation()
def remove_logo(user: User, workplace_id: int) -> None:
    """Remove a workplace's logo."""
    workplaces.set_logo(user, workplace_id, None)


@operation(query=ListQuery, reply=WorkplacePersonSerializer)
def list_people(user: User, workplace_id: int, query: dict[str, Any]) -> Page:
    """List a workplace's people."""
    return select(get_workplace.run(user, workplace_id).people.select_related("user"), query)


@operation(body=WorkplacePersonSerializer, reply=WorkplacePersonSerializer, status=201)
def add_person(user: User, workplace_id: int, body: dict[str, Any]) -> Person:
    """Add a person to a workplace, by `name` or by `username`."""
    return people.add_person(user, workplace_id, **body)


@operation(reply=WorkplacePersonSerializer)
def get_person(user: User, workplace_id: int, person_id: int) -> Person:
    """Read one of a workplace's people."""
    return find(access_to_workplace(user, workplace_id).workplace.people.all(), person_id)


@operation(body=WorkplacePersonSerializer)
def update_person(user: User, workplace_id: int, person_id: int, body: dict[str, Any]) -> None:
    """Change a person's details, role or access."""
    people.update_person(user, workplace_id, person_id, **body)


@operation()
def remove_person(user: User, workplace_id: int, person_id: int) -> None:
    """Remove a person from a workplace, or leave it."""
    people.remove_person(user, workplace_id, person_id)


@operation(query=ListQuery, reply=ProjectSerializer)
def list_workplace_projects(user: User, workplace_id: int, query: dict[str, Any]) -> Page:
    """List those of a workplace's projects that you can open, newest first."""
    return select(access_to_workplace(user, workplace_id).projects.order_by("-pk"), query)


@operation(body=ProjectSerializer, reply=ProjectSerializer, status=201)
def start_workplace_project(user: User, workplace_id: int, body: dict[str, Any]) -> Project:
    """Start a project that takes its record from this workplace."""
    return projects.start_project(user, workplace_id, **body)


@operation(query=ListQuery, reply=HistoryEntrySerializer)
def list_workplace_history(user: User, workplace_id: int, query: dict[str, Any]) -> Page:
    """List who changed what in a workplace, newest first."""
    page = select(selectors.list_changes(user, workplace_id), query)
    return page.showing(describe_workplace_changes(page.rows))


@operation(reply=WorkplaceLinkSerializer)
def get_project_workplace(user: User, project_id: int) -> Project:
    """Read which workplace a project belongs to."""
    return access_to(user, project_id).project


@operation(body=WorkplaceLinkSerializer)
def set_project_workplace(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Put a project into a workplace that you manage, or with null take it out.

    The workplace's details replace those in the record. A closed project's wait for its next
    revision.
    """
    with from_body(field="workplace"):
        projects.link_project(user, project_id, body["belongs_to_id"])


@operation(reply=WorkplaceSerializer, status=201)
def make_workplace_from_project(user: User, project_id: int) -> Workplace:
    """Make a workplace from a project's record, and put the project into it."""
    return projects.workplace_from_project(user, project_id)


urlpatterns = [
    route("workplaces/", "workplaces", get=list_workplaces, post=create_workplace),
    route(
        WORKPLACE, "workplace", get=get_workplace, patch=update_workplace, delete=delete_workplace
    ),
    route(f"{WORKPLACE}logo/", "workplace_logo", get=get_logo, post=set_logo, delete=remove_logo),
    route(f"{WORKPLACE}people/", "workplace_people", get=list_people, post=add_person),
    route(
        f"{WORKPLACE}people/<int:person_id>/",
        "workplace_person",
        get=get_person,
        patch=update_person,
        delete=remove_person,
    ),
    route(
        f"{WORKPLACE}projects/",
        "workplace_projects",
        get=list_workplace_projects,
        post=start_workplace_project,
    ),
    route(f"{WORKPLACE}history/", "workplace_history", get=list_workplace_history),
    route(
        f"{PROJECT}workplace/",
        "project_workplace",
        get=get_project_workplace,
        put=set_project_workplace,
        post=make_workplace_from_project,
    ),
]
