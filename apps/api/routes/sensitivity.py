from typing import Any

from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, page_of, select
from apps.api.serializers import FactorWeightsSerializer, Id, Reply, Row, Strict, ids, texts
from apps.core.models import Job
from apps.sensitivity import selectors, services
from apps.sensitivity.models import Analysis, Scenario
from apps.sensitivity.summary import verdict_sentences

ANALYSIS = f"{PROJECT}analyses/<int:analysis_id>/"


class ScenarioSerializer(Row):
    factor_weights = FactorWeightsSerializer()

    class Meta:
        model = Scenario
        fields = ["id", "name", "factor_weights"]


class AnalysisSettingsSerializer(Strict):
    method = serializers.CharField(
        required=False, help_text="A method's key. By default the risk model's own score."
    )
    draws = serializers.IntegerField(required=False, help_text="This and the rest: simulations.")
    seed = serializers.IntegerField(required=False)
    move_probability = serializers.FloatField(required=False)
    concentration = serializers.FloatField(required=False, allow_null=True)
    top = serializers.IntegerField(required=False)


class NewAnalysisSerializer(Strict):
    kind = serializers.ChoiceField(Analysis.Kind.values)
    settings = AnalysisSettingsSerializer(required=False)


class AnalysisSerializer(Row):
    settings = serializers.DictField()
    status = serializers.ChoiceField(Job.Status.values)
    progress = serializers.FloatField(help_text="From 0 to 1.")
    error = serializers.CharField()
    outdated = serializers.BooleanField(help_text="The data have changed since it ran.")

    class Meta:
        model = Analysis
        fields = [
            "id",
            "kind",
            "settings",
            "seed",
            "status",
            "progress",
            "error",
            "outdated",
            "created_at",
            "finished_at",
        ]


class FindingSerializer(AnalysisSerializer):
    result = serializers.DictField(
        allow_null=True,
        help_text="Null until done. docs/api.md lists the keys of each kind.",
    )

    class Meta(AnalysisSerializer.Meta):
        fields = [*AnalysisSerializer.Meta.fields, "result"]


class VerdictRowSerializer(Reply):
    id = Id()
    ref = serializers.CharField()
    name = serializers.CharField()
    act_now = serializers.BooleanField()
    flagged = serializers.BooleanField()
    rated_alone = serializers.BooleanField()
    tipped_by = texts(help_text="The kinds of analysis that change its priority.")


class VerdictSerializer(Reply):
    analyses = ids(help_text="Those that it rests on. While it is empty, so is the rest.")
    outdated = serializers.BooleanField()
    sentences = texts()
    urgent = VerdictRowSerializer(many=True)
    borderline = VerdictRowSerializer(many=True)
    one_person = VerdictRowSerializer(many=True)
    rated_again = VerdictRowSerializer(
        many=True, help_text="After an action, so in no other group."
    )


class AnalysisQuery(ListQuery):
    kind = serializers.ChoiceField(Analysis.Kind.values, required=False)
    status = serializers.ChoiceField(Job.Status.values, required=False)


@operation(query=ListQuery, reply=ScenarioSerializer)
def list_scenarios(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the project's own weight scenarios."""
    return select(selectors.list_scenarios(user, project_id), query)


@operation(body=ScenarioSerializer, reply=ScenarioSerializer, status=201)
def add_scenario(user: User, project_id: int, body: dict[str, Any]) -> Scenario:
    """Save factor weights to try."""
    return services.add_scenario(user, project_id, **body)


@operation(reply=ScenarioSerializer)
def get_scenario(user: User, project_id: int, scenario_id: int) -> Scenario:
    """Read a scenario."""
    return selectors.get_scenario(user, project_id, scenario_id)


@operation(body=ScenarioSerializer)
def replace_scenario(user: User, project_id: int, scenario_id: int, body: dict[str, Any]) -> None:
    """Replace a scenario."""
    services.update_scenario(user, project_id, scenario_id, **body)


@operation()
def delete_scenario(user: User, project_id: int, scenario_id: int) -> None:
    """Delete a scenario."""
    services.delete_scenario(user, project_id, scenario_id)


@operation(query=AnalysisQuery, reply=AnalysisSerializer)
def list_analyses(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the sensitivity analyses, newest first."""
    analyses = selectors.list_analyses(user, project_id)
    for name in query.keys() & {"kind", "status"}:
        analyses = [analysis for analysis in analyses if getattr(analysis, name) == query[name]]
    return page_of(analyses, query)


@operation(body=NewAnalysisSerializer, reply=AnalysisSerializer, status=202)
def start_analysis(user: User, project_id: int, body: dict[str, Any]) -> Analysis:
    """Start a sensitivity analysis.

    If the very same is already under way, that one is returned.
    """
    with from_body(renamed={name: f"settings.{name}" for name in body.get("settings", {})}):
        return services.start_analysis(user, project_id, **body)


@operation(reply=FindingSerializer)
def get_analysis(user: User, project_id: int, analysis_id: int) -> dict[str, Any]:
    """Read an analysis's progress and, once it is done, its result."""
    finding = selectors.get_analysis(user, project_id, analysis_id)
    fields = {name: getattr(finding.analysis, name) for name in AnalysisSerializer.Meta.fields}
    return fields | {"result": finding.result}


@operation()
def cancel_analysis(user: User, project_id: int, analysis_id: int) -> None:
    """Cancel an analysis.

    One that has ended is left as it is.
    """
    services.cancel_analysis(user, project_id, analysis_id)


@operation(reply=VerdictSerializer)
def get_verdict(user: User, project_id: int) -> dict[str, Any]:
    """Read what the analyses say together: what is urgent, borderline or one person's view."""
    verdict = selectors.get_verdict(user, project_id)
    groups = ("urgent", "borderline", "one_person", "rated_again")
    if verdict is None:
        return {"outdated": False} | {name: [] for name in ("analyses", "sentences", *groups)}
    return {
        "analyses": [analysis.pk for analysis in verdict.analyses],
        "outdated": verdict.outdated,
        "sentences": verdict_sentences(verdict).values(),
        **{name: getattr(verdict, name) for name in groups},
    }


urlpatterns = [
    route(f"{PROJECT}scenarios/", "scenarios", get=list_scenarios, post=add_scenario),
    route(
        f"{PROJECT}scenarios/<int:scenario_id>/",
        "scenario",
        get=get_scenario,
        put=replace_scenario,
        delete=delete_scenario,
    ),
    route(f"{PROJECT}analyses/", "analyses", get=list_analyses, post=start_analysis),
    route(ANALYSIS, "analysis", get=get_analysis),
    route(f"{ANALYSIS}cancel/", "cancel_analysis", post=cancel_analysis),
    route(f"{PROJECT}verdict/", "verdict", get=get_verdict),
]
