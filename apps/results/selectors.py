"""Reading results. Nothing here answers while a project is blind."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.models import F, QuerySet
from pydantic_core import from_json

from apps.core import disk
from apps.core.errors import Blind
from apps.core.models import Job
from apps.projects.access import Actor, access_to, find, revealed_projects
from apps.projects.editing import RECALCULATE
from apps.projects.models import Project
from apps.results.hybrid.notices import add_notice
from apps.results.models import Result
from apps.results.recalculation import EDITION, bring_up_to_date, recalculate, unstored_result
from apps.results.schema import Counts, StudyResult
from apps.results.stored_rows import LazyRow, StoredRows, read_lazily
from apps.results.warning_sentences import warning_sentences


@dataclass(frozen=True)
class Summary:
    counts: Counts
    current: bool


def get_result(user: Actor, project_id: int, *, fresh: bool = False) -> StudyResult:
    return result_of(access_to(user, project_id).project, fresh=fresh)


def result_of(project: Project, *, fresh: bool = False, lazily: bool = False) -> StudyResult:
    """The result of a project that the caller may see, with warnings in the reader's language.

    While a job is on its way the stored result is returned, with `current` false, unless
    `fresh` asks to wait. With no stored result or no job, or if the risk model has changed, it
    is computed here. `lazily` makes each failure mode a `LazyRow`.
    """
    stored = _stored(project, fresh=fresh)
    document: StudyResult = (
        _with_lazy_rows(stored.document)
        if lazily
        else from_json(stored.document, allow_inf_nan=False)
    )
    if (
        not fresh
        and stored.version < project.version
        and not _is_under_its_model(project, document)
    ):
        return result_of(project, fresh=True, lazily=lazily)
    document["current"] = stored.version >= project.version
    if stored.notice and not stored.notice_dismissed:
        add_notice(document, stored.notice)
    document["warnings"] = warning_sentences(document)
    return document


def _with_lazy_rows(text: str) -> Any:
    document = read_lazily(text)
    return document | {"failure_modes": list(map(LazyRow, document["failure_modes"].texts))}


def current_rows(project: Project) -> StoredRows:
    """The failure modes of `result_of` with `fresh`, for a caller who reads only some."""
    return StoredRows(_stored(project, fresh=True).document)


def _stored(project: Project, *, fresh: bool) -> Result:
    if project.is_blind:
        raise Blind
    stored = (
        Result.objects.filter(pk=project.pk, edition=EDITION).defer("concerns", "baseline").first()
    )
    if stored is None or (stored.version < project.version and (fresh or not is_pending(project))):
        with disk.unless_full():
            recalculate(project.pk)
            return find(Result.objects.all(), project.pk)
        return unstored_result(project.pk)
    return stored


def _is_under_its_model(project: Project, document: StudyResult) -> bool:
    """Scores and bands of another model cannot be put into this one's words."""
    model, bands = project.worded_model, document["counts"]["bands_today"]
    return document["risk_model"] == model.key and bands.keys() == model.bands.keys()


def is_pending(project: Project) -> bool:
    return Job.objects.filter(key=f"{RECALCULATE}:{project.pk}", status__in=Job.UNFINISHED).exists()


def readable_version(project: Project) -> int:
    """The version that `result_of` would return, without reading or computing it."""
    stored = Result.objects.filter(pk=project.pk).values_list("version", flat=True).first()
    if stored and stored < project.version and is_pending(project):
        return stored
    return project.version


def summaries(user: Actor, project_ids: Iterable[int] | None = None) -> dict[int, Summary]:
    """Counts by project id, in one query. Blind projects and those not yet scored are absent."""
    projects = revealed_projects(user)
    return summaries_of(projects if project_ids is None else projects.filter(pk__in=project_ids))


def summaries_of(projects: QuerySet[Project]) -> dict[int, Summary]:
    results = Result.objects.filter(project__in=projects).exclude(
        project__stage=Project.Stage.RATING
    )
    rows = results.values_list("pk", "counts", "edition", F("project__version") - F("version"))
    if outdated := [pk for pk, _counts, edition, _behind in rows if edition != EDITION]:
        bring_up_to_date(Project.objects.filter(pk__in=outdated))
        rows = rows.all()
    return {pk: Summary(counts, current=behind <= 0) for pk, counts, _edition, behind in rows}
