"""Starting and cancelling analyses, and keeping scenarios."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Job
from apps.projects.access import Access, Actor, Right, find
from apps.projects.editing import editing
from apps.projects.models import Project
from apps.sensitivity import options, steps
from apps.sensitivity.models import MAX_SCENARIOS, Analysis, Scenario
from apps.sensitivity.selectors import has_ratings

MAX_UNDER_WAY = 8
KEPT_OF_EACH_KIND = 10


def start_analysis(
    user: Actor, project_id: int, kind: str, settings: Mapping[str, Any] | None = None
) -> Analysis:
    """If the very same analysis is already under way, that one is returned."""
    # An analysis changes nothing in the project, so an approved one may be analysed too.
    with editing(user, project_id, Right.CONTRIBUTE, when_closed=True) as edit:
        return _start(edit.access, kind, settings or {})


def start_all(user: Actor, project_id: int) -> list[Analysis]:
    """One of each kind that the risk model allows, with its default settings."""
    with editing(user, project_id, Right.CONTRIBUTE, when_closed=True) as edit:
        return [_start(edit.access, kind.value, {}) for kind in options.kinds_for(edit.project)]


def _start(access: Access, kind: str, given: Mapping[str, Any]) -> Analysis:
    access.require_revealed()
    project = access.project
    settings = options.cleaned(project, kind, given)
    seed = settings.pop("seed", None)
    if not has_ratings(project):
        raise Conflict(_("No failure mode has been rated yet, so there is nothing to analyse."))

    earlier = list(project.analyses.prefetch_related("steps"))
    under_way = [analysis for analysis in earlier if analysis.is_under_way]
    for analysis in under_way:
        asked = (analysis.kind, analysis.settings, analysis.seed, analysis.project_version)
        if asked == (kind, settings, seed, project.version):
            return analysis
    if len(under_way) >= MAX_UNDER_WAY:
        message = _(
            "A project can have %(limit)d analyses under way. Wait for one to end, or cancel it."
        )
        raise Conflict(message % {"limit": MAX_UNDER_WAY}, code="too_many_analyses")

    _clear_away([a for a in earlier if a.kind == kind and not a.is_under_way])
    analysis = project.analyses.create(
        kind=kind,
        settings=settings,
        seed=seed,
        project_version=project.version,
        requested_by=access.user,
    )
    steps.add_step(analysis, steps.ANALYSE, share=1)
    return analysis


def _clear_away(ended: list[Analysis]) -> None:
    """Newest first. The latest answer stays, however many runs were cancelled after it."""
    answer = next((analysis for analysis in ended if analysis.finished_at), None)
    for age, analysis in enumerate(ended, 1):
        if analysis.status == Job.Status.FAILED and steps.locked(analysis.pk):
            steps.wind_up(analysis)
        if age >= KEPT_OF_EACH_KIND and analysis is not answer:
            analysis.delete()


def cancel_analysis(user: Actor, project_id: int, analysis_id: int) -> None:
    """By whoever started it, or by a facilitator. One that has ended is left as it is."""
    with editing(user, project_id, Right.CONTRIBUTE, when_closed=True) as edit:
        analysis = steps.locked(find(edit.project.analyses.all(), analysis_id).pk)
        if analysis is None:
            raise NotFound
        if not may_cancel(edit.access, analysis):
            raise Forbidden(_("Only a facilitator can cancel someone else's analysis."))
        steps.wind_up(analysis)


def may_cancel(access: Access, analysis: Analysis) -> bool:
    is_own = access.can_contribute and analysis.requested_by_id == access.user.pk
    return is_own or access.can_facilitate


def add_scenario(
    user: Actor, project_id: int, name: str, factor_weights: Mapping[str, float]
) -> Scenario:
    with editing(user, project_id, rescore=False) as edit:
        options.require_kind(edit.project, Analysis.Kind.SCENARIOS)
        if edit.project.scenarios.count() >= MAX_SCENARIOS:
            message = _("A project can have at most %(limit)d scenarios.")
            raise Invalid(message % {"limit": MAX_SCENARIOS})
        name = _free_name(edit.project, name)
        return edit.create(Scenario(project=edit.project, name=name, factor_weights=factor_weights))


def update_scenario(
    user: Actor, project_id: int, scenario_id: int, name: str, factor_weights: Mapping[str, float]
) -> Scenario:
    with editing(user, project_id, rescore=False) as edit:
        scenario = find(edit.project.scenarios.all(), scenario_id)
        name = _free_name(edit.project, name, scenario.pk)
        return edit.update(scenario, name=name, factor_weights=factor_weights)


def delete_scenario(user: Actor, project_id: int, scenario_id: int) -> None:
    with editing(user, project_id, rescore=False) as edit:
        edit.delete(find(edit.project.scenarios.all(), scenario_id))


def _free_name(project: Project, name: str, own_id: int = 0) -> str:
    name = name.strip() if isinstance(name, str) else ""
    if name in project.scenarios.exclude(pk=own_id).values_list("name", flat=True):
        raise Invalid(_("Another scenario has this name."), place="name")
    return name
