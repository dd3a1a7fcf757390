from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of, search_words, select
from apps.api.routes.failure_modes import FAILURE_MODE
from apps.api.routes.model_shapes import WordedModelSerializer
from apps.api.serializers import Level, Reply, Row, Strict, texts
from apps.library import definitions, selectors
from apps.library.models import Hazard, Profile
from apps.projects.access import access_to
from apps.projects.models import Project
from apps.projects.selectors.library import people_on_offer
from apps.projects.services import reuse
from apps.projects.services.projects import require_account
from apps.scoring.scales import COMPARISON_SCALES


class ScaleLevelSerializer(Reply):
    rating = Level(help_text="What to send for this level.")
    label = serializers.CharField()  # type: ignore[assignment]
    value = serializers.FloatField()
    descriptions = serializers.DictField(child=serializers.CharField(), help_text="By factor.")


class ScaleSerializer(Reply):
    key = serializers.CharField(source="numbers.key")
    name = serializers.CharField()
    levels = ScaleLevelSerializer(many=True)


class CriterionSerializer(Reply):
    key = serializers.CharField()
    name = serializers.CharField()
    question = serializers.CharField()
    answers = texts(help_text="Five, from the lowest score to the highest.")


class CriteriaSerializer(Reply):
    action_criteria = CriterionSerializer(many=True)
    competence_criteria = CriterionSerializer(many=True)


class DefinitionsSerializer(CriteriaSerializer):
    risk_model = WordedModelSerializer(source="worded_model")
    scale = ScaleSerializer(help_text="Unused if the risk model `has_own_levels`.")
    comparison_terms = serializers.SerializerMethodField(help_text="From the weakest up.")

    def get_comparison_terms(self, project: Project) -> list[str]:
        return list(COMPARISON_SCALES[project.comparison_scale])


class HazardSerializer(Row):
    class Meta:
        model = Hazard
        fields = ["id", *selectors.HAZARD_TEXTS]


class ProfileSerializer(Row):
    class Meta:
        model = Profile
        fields = ["id", "name", "title"]


class RememberSerializer(Strict):
    topic = serializers.ChoiceField(["competence", *map(str, reuse.REUSABLE_TOPICS)])


class ScaleQuery(ListQuery):
    kind = serializers.ChoiceField(
        Project.Kind.values,
        default=Project.Kind.WORKPLACE.value,
        help_text="The kind of project, which decides how severity is worded.",
    )


class SearchQuery(ListQuery):
    search = search_words()


@operation(query=ScaleQuery, reply=ScaleSerializer)
def list_scales(user: User, query: dict[str, Any]) -> Page:
    """List the rating scales that a new project can have."""
    require_account(user)
    page = page_of([key for key, _name in selectors.scale_choices()], query)
    return page.showing(
        [
            definitions.worded_scale(key, selectors.scale_definition(key), query["kind"])
            for key in page.rows
        ]
    )


@operation(reply=CriteriaSerializer)
def get_criteria(user: User) -> dict[str, Any]:
    """Read the criteria that a new project gets."""
    require_account(user)
    return {
        "action_criteria": definitions.action_criteria(selectors.action_criteria_definition()),
        "competence_criteria": definitions.competence_criteria(
            selectors.competence_criteria_definition()
        ),
    }


@operation(query=SearchQuery, reply=HazardSerializer)
def list_hazards(user: User, query: dict[str, Any]) -> Page:
    """List the catalogue of typical hazards."""
    require_account(user)
    return page_of(selectors.suggest_hazards(query.get("search", ""), limit=None), query)


@operation(reply=DefinitionsSerializer)
def get_definitions(user: User, project_id: int) -> Project:
    """Read a project's own risk model, scale, criteria and comparison terms.

    A project keeps its copy of these, whatever changes in the library.
    """
    return access_to(user, project_id).project


@operation(query=SearchQuery, reply=ProfileSerializer)
def list_profiles(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the people in the library who could join the team."""
    return select(people_on_offer(access_to(user, project_id)), query, searched=("name", "title"))


@operation()
def add_saved_experts(user: User, project_id: int) -> None:
    """Copy the library's experts and their comparisons into a project."""
    reuse.add_saved_experts(user, project_id)


@operation(body=RememberSerializer)
def remember_answers(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Keep your competence or your comparisons for your next project."""
    if body["topic"] == "competence":
        reuse.remember_competence(user, project_id)
    else:
        reuse.remember_comparisons(user, project_id, body["topic"])


@operation(reply=HazardSerializer, status=201)
def add_to_catalogue(user: User, project_id: int, failure_mode_id: int) -> Hazard:
    """Add a failure mode to the catalogue of typical hazards."""
    return reuse.add_to_catalogue(user, project_id, failure_mode_id)


urlpatterns = [
    route("library/scales/", "scales", get=list_scales),
    route("library/criteria/", "criteria", get=get_criteria),
    route("library/hazards/", "hazards", get=list_hazards),
    route(f"{PROJECT}definitions/", "definitions", get=get_definitions),
    route(f"{PROJECT}profiles/", "profiles", get=list_profiles),
    route(f"{PROJECT}experts/from-library/", "add_saved_experts", post=add_saved_experts),
    route(f"{PROJECT}remember-answers/", "remember_answers", post=remember_answers),
    route(f"{FAILURE_MODE}add-to-catalogue/", "add_to_catalogue", post=add_to_catalogue),
]
