"""Score a project and store the result under the version that was read."""

from contextlib import suppress

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from pydantic_core import to_json

from apps.actions.models import LinkedIncident
from apps.core.errors import Blind, NotFound
from apps.projects.models import Project
from apps.results.document import describe
from apps.results.hybrid.notices import crossings
from apps.results.loading import LoadedStudy, load_study
from apps.results.models import Result
from apps.results.schema import FailureModeResult, StudyResult
from apps.results.signals import result_stored
from apps.results.stored_rows import as_text
from apps.scoring.engine import Evaluation, evaluate
from apps.scoring.methods import METHODS

# Raise the number when the document gains a key or a figure is corrected.
EDITION = " ".join(["9", *METHODS])


def recalculate(project_id: int) -> None:
    """Raises Blind while a round is open, and NotFound if the project is gone."""
    store(project_id, load_study(project_id))


def unstored_result(project_id: int) -> Result:
    """For a reader, when the disk has no room for it."""
    loaded = load_study(project_id)
    document = describe_with_ids(evaluate(loaded.study), loaded)
    return Result(project_id=project_id, version=loaded.version, document=as_text(document))


def bring_up_to_date(projects: QuerySet[Project]) -> None:
    """Score those whose result is missing or behind, for a reader who cannot wait for a job."""
    current = Result.objects.filter(
        pk=OuterRef("pk"), edition=EDITION, version__gte=OuterRef("version")
    )
    behind = projects.exclude(stage=Project.Stage.RATING).filter(~Exists(current))
    for pk in behind.values_list("pk", flat=True):
        with suppress(Blind, NotFound):  # a round has just opened, or the project has gone
            recalculate(pk)


def store(project_id: int, loaded: LoadedStudy) -> None:
    evaluation = evaluate(loaded.study)
    document = describe_with_ids(evaluation, loaded)
    text = as_text(document)
    to_review = LinkedIncident.objects.filter(failure_mode__project=project_id).rows_to_review()
    rows = document["failure_modes"]
    concerns = to_json(
        [r for r in rows if _may_call_for_something(r) or r["id"] in to_review]
    ).decode()
    ids = loaded.failure_mode_ids
    with transaction.atomic():
        # The project's lock orders this after a dismissal, and before the project's deletion.
        if not Project.objects.select_for_update(no_key=True).filter(pk=project_id).exists():
            return
        previous = Result.objects.defer("document", "concerns").get_or_create(
            project_id=project_id
        )[0]
        standing = None if previous.notice_dismissed else previous.notice
        is_older = Q(version__lt=loaded.version) | Q(~Q(edition=EDITION), version=loaded.version)
        is_stored = Result.objects.filter(is_older, pk=project_id).update(
            edition=EDITION,
            concerns=concerns,
            version=loaded.version,
            computed_at=timezone.now(),
            document=text,
            counts=document["counts"],
            **crossings(standing, previous.baseline, evaluation, ids, loaded.version),
            notice_dismissed=False,
        )
        if is_stored:
            model = evaluation.panel.model
            result_stored.send(Result, project_id=project_id, model=model, document=document)


def _may_call_for_something(row: FailureModeResult) -> bool:
    is_grave = row["today"]["priority"] == "act_now" or row["flagged"] or row["overlooked"]
    return is_grave or bool(row["acceptances"])


def describe_with_ids(evaluation: Evaluation, loaded: LoadedStudy) -> StudyResult:
    document = describe(evaluation, loaded.labels)
    rows = document["failure_modes"]
    for row, pk in zip(rows, loaded.failure_mode_ids, strict=True):
        row["id"] = pk
    unnumbered = [iter(row["actions"]) for row in rows]
    for parent, pk in zip(loaded.study.actions.rows.tolist(), loaded.action_ids, strict=True):
        next(unnumbered[parent])["id"] = pk
    unaccepted = [iter(row["acceptances"]) for row in rows]
    given = loaded.study.history.acceptances
    for acceptance, pk in zip(given, loaded.acceptance_ids, strict=True):
        next(unaccepted[acceptance.row])["id"] = pk
    document["version"] = loaded.version
    return document
