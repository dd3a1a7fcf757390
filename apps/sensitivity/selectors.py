"""Reading scenarios and analyses. No analysis is shown while the project is blind."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import QuerySet

from apps.actions.plan import rated_after_actions
from apps.core.errors import Blind, NotFound
from apps.projects.access import Actor, access_to, find
from apps.projects.models import Project, Rating
from apps.rating.rounds import agreed_today
from apps.scoring.sensitivity.reading import act_now_method
from apps.sensitivity.fingerprint import present_fingerprint
from apps.sensitivity.models import Analysis, Scenario
from apps.sensitivity.options import kinds_for, scenarios_to_try
from apps.sensitivity.outcomes import Json
from apps.sensitivity.verdict import Verdict, reach_verdict


@dataclass(frozen=True)
class Finding:
    analysis: Analysis
    result: Json | None
    """None until the analysis is done."""


def list_scenarios(user: Actor, project_id: int) -> QuerySet[Scenario]:
    return access_to(user, project_id).project.scenarios.all()


def get_scenario(user: Actor, project_id: int, scenario_id: int) -> Scenario:
    return find(list_scenarios(user, project_id), scenario_id)


def list_analyses(user: Actor, project_id: int) -> list[Analysis]:
    return analyses_of(access_to(user, project_id).project)


def get_analysis(user: Actor, project_id: int, analysis_id: int) -> Finding:
    project = access_to(user, project_id).project
    return finding_of(project, analysis_of(project, analysis_id))


def get_verdict(user: Actor, project_id: int) -> Verdict | None:
    project = access_to(user, project_id).project
    return verdict_of(project, analyses_of(project))


def has_ratings(project: Project) -> bool:
    return Rating.objects.filter(round__project=project).exists() or agreed_today(project).exists()


def analyses_of(project: Project) -> list[Analysis]:
    """Newest first, each with `outdated` set. For a project that the caller may see."""
    if project.is_blind:
        raise Blind
    analyses = list(project.analyses.prefetch_related("steps"))
    scenarios = scenarios_to_try(project)
    for analysis in analyses:
        analysis.outdated = analysis.finished_at is not None and (
            analysis.settings.get("scenarios", scenarios) != scenarios
            or _read_other_data(analysis, project)
        )
    return analyses


def _read_other_data(analysis: Analysis, project: Project) -> bool:
    is_older = analysis.project_version < project.version
    return is_older and analysis.fingerprint != present_fingerprint(project)


def analysis_of(project: Project, analysis_id: int) -> Analysis:
    for analysis in analyses_of(project):
        if analysis.pk == analysis_id:
            return analysis
    raise NotFound


def finding_of(project: Project, analysis: Analysis) -> Finding:
    result = analysis.result if analysis.finished_at else None
    if result and "members" in result and project.anonymous:
        # Even without a name, what changes when one member is left out is that member's opinion.
        result = result | {"members": []}
    return Finding(analysis, result)


def verdict_of(project: Project, analyses: Sequence[Analysis]) -> Verdict | None:
    """From the latest finished analysis of each kind, among those on the newest data.

    The verdict is about the order of work, so analyses that judge by another score have no say.
    """
    settings = project.worded_model.settings
    finished = [
        analysis
        for analysis in analyses
        if analysis.finished_at
        and act_now_method(settings, analysis.settings["method"]) == settings.model.score_key
    ]
    if not finished:
        return None
    newest = max(finished, key=lambda analysis: (not analysis.outdated, analysis.project_version))
    latest = {a.kind: a for a in reversed(finished) if a.fingerprint == newest.fingerprint}
    chosen = [latest[kind] for kind in Analysis.Kind.values if kind in latest]
    findings = [(a, finding_of(project, a).result or {}) for a in chosen]
    return reach_verdict(
        findings, rated_after_actions(project), kinds_for(project), settings.model.score_key
    )
