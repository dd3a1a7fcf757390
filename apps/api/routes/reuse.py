from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of, search_words, select
from apps.api.serializers import Id, Query, Reply, Strict
from apps.core import limits
from apps.projects.models import Project
from apps.reuse import answers, suggestions, templates
from apps.reuse.models import Template

TEMPLATE = "templates/<int:template_id>/"
CHECKLIST = f"{PROJECT}checklists/<slug:checklist>/"


class TemplateSerializer(Reply):
    id = Id()
    name = serializers.CharField()
    shared = serializers.BooleanField(help_text="Every account can use it.")
    size = serializers.IntegerField(help_text="How many failure modes it holds.")
    created_at = serializers.DateTimeField()


class CarriedHazardSerializer(Reply):
    texts = serializers.DictField(child=serializers.CharField(), help_text="Those filled in.")
    actions = serializers.ListField(child=serializers.DictField(child=serializers.CharField()))
    links = serializers.DictField(
        child=serializers.CharField(), default=dict, help_text="Its place in the structure."
    )


class TemplateContentSerializer(Reply):
    structure = serializers.DictField(default=dict, help_text="As in a study file.")
    project = serializers.DictField(child=serializers.CharField())
    hazards = CarriedHazardSerializer(many=True)


class ProjectNameSerializer(Strict):
    name = serializers.CharField(max_length=limits.NAME_LENGTH)


class SaveTemplateSerializer(ProjectNameSerializer):
    shared = serializers.BooleanField(required=False, help_text="Let every account use it.")


class ChangeTemplateSerializer(SaveTemplateSerializer):
    name = serializers.CharField(max_length=limits.NAME_LENGTH, required=False)


class TemplateQuery(ListQuery):
    search = search_words()


class StartedProjectSerializer(Reply):
    id = Id(help_text="The new project.")


class ChosenTemplateSerializer(Strict):
    template = Id()


class AddedRowsSerializer(Reply):
    failure_modes = serializers.ListField(child=Id(), help_text="Those that were added.")


class ChecklistQuestionSerializer(Reply):
    key = serializers.CharField()
    text = serializers.CharField()
    hazard = serializers.CharField(help_text="With what follows: what a `no` adds.")
    source = serializers.CharField()  # type: ignore[assignment]
    activity = serializers.CharField()
    effect = serializers.CharField()
    exposed = serializers.CharField()
    action = serializers.CharField()
    control = serializers.CharField()


class ChecklistStepSerializer(Reply):
    question = ChecklistQuestionSerializer()
    answer = serializers.CharField(help_text="Empty until it is answered.")
    failure_mode = Id(source="failure_mode.pk", allow_null=True)


class ChecklistSerializer(Reply):
    key = serializers.CharField(source="checklist.key")
    name = serializers.CharField(source="checklist.name")
    answered = serializers.IntegerField()
    answered_no = serializers.IntegerField()


class ChecklistWalkSerializer(ChecklistSerializer):
    steps = ChecklistStepSerializer(many=True)


class ChecklistAnswerSerializer(Strict):
    question = serializers.CharField(max_length=limits.KEY_LENGTH, help_text="Its `key`.")
    answer = serializers.ChoiceField(answers.Answer.values)
    item = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=limits.NAME_LENGTH,
        help_text="The department of a failure mode that this answer adds.",
    )


class SuggestionQuery(Query):
    search = search_words()


class SuggestionSerializer(Reply):
    name = serializers.CharField()
    effect = serializers.CharField()
    cause = serializers.CharField()
    controls = serializers.CharField()
    source = serializers.CharField()  # type: ignore[assignment]
    activity = serializers.CharField()
    action = serializers.CharField()
    control = serializers.CharField(help_text="The action's kind of control, if it is known.")
    action_is_proven = serializers.BooleanField(
        help_text="Of the actions that were done and rated again, it lowered this risk most."
    )
    assessment = serializers.CharField(help_text="The project's name. Empty for the catalogue.")


class SuggestionsSerializer(Reply):
    suggestions = SuggestionSerializer(many=True)


@operation(query=TemplateQuery, reply=TemplateSerializer)
def list_templates(user: User, query: dict[str, Any]) -> Page:
    """List your templates and the shared ones."""
    return select(templates.visible_templates(user), query, searched=("name",))


@operation(reply=TemplateSerializer)
def get_template(user: User, template_id: int) -> Template:
    """Read a template."""
    return templates.get_template(user, template_id)


@operation(reply=TemplateContentSerializer)
def get_template_content(user: User, template_id: int) -> object:
    """Read all that a template holds."""
    return templates.content_of(templates.get_template(user, template_id))


@operation(body=ChangeTemplateSerializer)
def change_template(user: User, template_id: int, body: dict[str, Any]) -> None:
    """Rename or share a template of yours."""
    templates.update_template(user, template_id, **body)


@operation()
def delete_template(user: User, template_id: int) -> None:
    """Delete a template of yours."""
    templates.delete_template(user, template_id)


@operation(body=ProjectNameSerializer, reply=StartedProjectSerializer, status=201)
def start_from_template(user: User, template_id: int, body: dict[str, Any]) -> Project:
    """Start a project from a template."""
    return templates.start_from_template(user, template_id, **body)


@operation(body=SaveTemplateSerializer, reply=TemplateSerializer, status=201)
def save_template(user: User, project_id: int, body: dict[str, Any]) -> Template:
    """Save a project's failure modes, controls and actions as a template."""
    return templates.save_template(user, project_id, **body)


@operation(body=ProjectNameSerializer, reply=StartedProjectSerializer, status=201)
def copy_for_next_client(user: User, project_id: int, body: dict[str, Any]) -> Project:
    """Copy a project for another client.

    The copy holds only what a template would: no record, team, photo, note or rating.
    """
    return templates.copy_for_next_client(user, project_id, **body)


@operation(body=ChosenTemplateSerializer, reply=AddedRowsSerializer)
def add_from_template(user: User, project_id: int, body: dict[str, Any]) -> dict[str, list[int]]:
    """Add those failure modes of a template that the project lacks."""
    with from_body(field="template"):
        added = templates.add_from_template(user, project_id, body["template"])
    return {"failure_modes": [row.pk for row in added]}


@operation(query=ListQuery, reply=ChecklistSerializer)
def list_checklists(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the sector checklists, and how far the project has got with each.

    Their questions and suggested actions are model-written.
    """
    return page_of(answers.list_walks(user, project_id), query)


@operation(reply=ChecklistWalkSerializer)
def get_checklist(user: User, project_id: int, checklist: str) -> answers.Walk:
    """Read a checklist's model-written questions, with the project's answers."""
    return answers.get_walk(user, project_id, checklist)


@operation(body=ChecklistAnswerSerializer, reply=ChecklistStepSerializer)
def answer_checklist(
    user: User, project_id: int, checklist: str, body: dict[str, Any]
) -> answers.Step:
    """Answer a checklist's question.

    A `no` adds its failure mode and action, once. A later answer leaves them on the worksheet.
    """
    answers.get_walk(user, project_id, checklist)  # an unknown checklist is the address's fault
    with from_body(field="question", renamed={"question": ""}):
        return answers.answer_question(user, project_id, checklist, **body)


@operation(query=SuggestionQuery, reply=SuggestionsSerializer)
def suggest_failure_modes(user: User, project_id: int, query: dict[str, Any]) -> object:
    """Suggest failure modes from the catalogue and from your other projects.

    At most six, and never a rating.
    """
    return {"suggestions": suggestions.suggest(user, project_id, query.get("search", ""))}


urlpatterns = [
    route("templates/", "templates", get=list_templates),
    route(TEMPLATE, "template", get=get_template, patch=change_template, delete=delete_template),
    route(f"{TEMPLATE}content/", "template_content", get=get_template_content),
    route(f"{TEMPLATE}projects/", "start_from_template", post=start_from_template),
    route(f"{PROJECT}save-as-template/", "save_template", post=save_template),
    route(f"{PROJECT}add-from-template/", "add_from_template", post=add_from_template),
    route(f"{PROJECT}clean-copy/", "clean_copy", post=copy_for_next_client),
    route(f"{PROJECT}checklists/", "checklists", get=list_checklists),
    route(CHECKLIST, "checklist", get=get_checklist, post=answer_checklist),
    route(f"{PROJECT}suggestions/", "suggestions", get=suggest_failure_modes),
]
