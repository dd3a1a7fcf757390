import json
from typing import Any

from django.urls import register_converter
from django.urls.converters import StringConverter
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, select
from apps.api.routes.team import MEMBER
from apps.api.serializers import Reply, Row, Strict, ids, numbers, texts
from apps.core import limits
from apps.projects.access import access_to, find
from apps.projects.models import Expert
from apps.projects.selectors import team
from apps.projects.selectors.comparisons import Questionnaire, Topic, questionnaire, shortlist_of
from apps.projects.services import competence, worksheet
from apps.projects.services.comparisons import save_comparisons
from apps.scoring.scales import EXAMPLE_COMPARISON

EXPERT = f"{PROJECT}experts/<int:expert_id>/"


class MemberTopic(StringConverter):
    """The remaining topic is the experts', and its `person_id` would be read as an expert's."""

    regex = "(?:factors|actions|failure_modes)"


register_converter(MemberTopic, "member_topic")


class ExpertSerializer(Row):
    class Meta:
        model = Expert
        fields = ["id", "name"]


class ComparedItemSerializer(Reply):
    key = serializers.CharField()
    name = serializers.CharField()
    hint = serializers.CharField()


class ComparisonsSerializer(Strict):
    comparisons = serializers.ListField(
        child=texts(min_length=3, max_length=3),
        max_length=limits.CRITERIA**2,
        help_text="Each is [matters more, matters less, term], such as "
        f"{json.dumps(EXAMPLE_COMPARISON)}.",
    )
    items = ComparedItemSerializer(many=True, read_only=True)
    complete = serializers.BooleanField(read_only=True)
    weights = numbers(read_only=True, help_text="Equal until the answers are complete.")
    consistency_ratio = serializers.FloatField(read_only=True, allow_null=True)
    at_odds = texts(
        read_only=True, allow_null=True, help_text="If inconsistent: the answer to look at again."
    )


class ShortlistSerializer(Strict):
    failure_modes = ids(max_length=limits.FAILURE_MODES)


@operation(query=ListQuery, reply=ExpertSerializer)
def list_experts(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the experts who compare the competence criteria."""
    return select(team.experts(user, project_id), query)


@operation(body=ExpertSerializer, reply=ExpertSerializer, status=201)
def add_expert(user: User, project_id: int, body: dict[str, Any]) -> Expert:
    """Add an expert."""
    return competence.add_expert(user, project_id, **body)


@operation(reply=ExpertSerializer)
def get_expert(user: User, project_id: int, expert_id: int) -> Expert:
    """Read an expert."""
    return find(team.experts(user, project_id), expert_id)


@operation(body=ExpertSerializer)
def rename_expert(user: User, project_id: int, expert_id: int, body: dict[str, Any]) -> None:
    """Rename an expert."""
    competence.rename_expert(user, project_id, expert_id, **body)


@operation()
def remove_expert(user: User, project_id: int, expert_id: int) -> None:
    """Remove an expert and their comparisons."""
    competence.remove_expert(user, project_id, expert_id)


@operation(reply=ComparisonsSerializer)
def get_expert_comparisons(user: User, project_id: int, expert_id: int) -> dict[str, Any]:
    """Read an expert's comparisons of the competence criteria."""
    return _judged(questionnaire(user, project_id, Topic.COMPETENCE, expert_id))


@operation(body=ComparisonsSerializer)
def set_expert_comparisons(
    user: User, project_id: int, expert_id: int, body: dict[str, Any]
) -> None:
    """Replace an expert's comparisons of the competence criteria."""
    answers = body["comparisons"]
    save_comparisons(user, project_id, Topic.COMPETENCE, answers, person_id=expert_id, replace=True)


@operation(reply=ComparisonsSerializer)
def get_member_comparisons(
    user: User, project_id: int, member_id: int, topic: str
) -> dict[str, Any]:
    """Read a member's comparisons on one topic.

    Comparisons of failure modes are as blind and as anonymous as ratings.
    """
    return _judged(questionnaire(user, project_id, topic, member_id))


@operation(body=ComparisonsSerializer)
def set_member_comparisons(
    user: User, project_id: int, member_id: int, topic: str, body: dict[str, Any]
) -> None:
    """Replace a member's comparisons on one topic.

    People answer for themselves, and a facilitator for those who cannot sign in.
    Failure modes go by their `ref`.
    """
    answers = body["comparisons"]
    save_comparisons(user, project_id, topic, answers, person_id=member_id, replace=True)


@operation(reply=ShortlistSerializer)
def get_shortlist(user: User, project_id: int) -> dict[str, Any]:
    """Read which failure modes AHP-RPN compares."""
    return {"failure_modes": [row.pk for row in shortlist_of(access_to(user, project_id).project)]}


@operation(body=ShortlistSerializer)
def set_shortlist(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Choose which failure modes AHP-RPN compares.

    Comparisons of a failure mode that leaves the list go with it.
    """
    worksheet.set_shortlist(user, project_id, body["failure_modes"])


def _judged(asked: Questionnaire) -> dict[str, Any]:
    judgement = asked.judgement
    return {
        "comparisons": asked.answers,
        "items": asked.items,
        "complete": judgement.complete,
        "weights": asked.weights,
        "consistency_ratio": judgement.consistency_ratio,
        "at_odds": judgement.at_odds,
    }


urlpatterns = [
    route(f"{PROJECT}experts/", "experts", get=list_experts, post=add_expert),
    route(EXPERT, "expert", get=get_expert, put=rename_expert, delete=remove_expert),
    route(
        f"{EXPERT}comparisons/",
        "expert_comparisons",
        get=get_expert_comparisons,
        put=set_expert_comparisons,
    ),
    route(
        f"{MEMBER}comparisons/<member_topic:topic>/",
        "member_comparisons",
        get=get_member_comparisons,
        put=set_member_comparisons,
    ),
    route(f"{PROJECT}shortlist/", "shortlist", get=get_shortlist, put=set_shortlist),
]
