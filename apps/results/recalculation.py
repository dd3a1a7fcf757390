"""Score a project and store the result under the version that was read."""

from django.db import transaction
from django.utils import timezone
from pydantic_core import to_json

from apps.projects.models import Project
from apps.results.document import describe
from apps.results.loading import LoadedStudy, load_study
from apps.results.models import Result
from apps.results.notices import next_notice
from apps.results.schema import Document
from apps.scoring.crossings import take_baseline
from apps.scoring.engine import Evaluation, evaluate


def recalculate(project_id: int) -> None:
    """Raises Blind while a round is open, and NotFound if the project is gone."""
    store(project_id, load_study(project_id))


def store(project_id: int, loaded: LoadedStudy) -> None:
    evaluation = evaluate(loaded.study)
    document = describe_with_ids(evaluation, loaded)
    text = to_json(document).decode()  # several times as fast as the json module
    ids = loaded.failure_mode_ids
    with transaction.atomic():
        # The project's lock orders this after a dismissal, and before the project's deletion.
        if not Project.objects.select_for_update(no_key=True).filter(pk=project_id).exists():
            return
        previous = Result.objects.defer("document").get_or_create(project_id=project_id)[0]
        standing = None if previous.notice_dismissed else previous.notice
        Result.objects.filter(pk=project_id, version__lt=loaded.version).update(
            version=loaded.version,
            computed_at=timezone.now(),
            document=text,
            counts=document["counts"],
            baseline=take_baseline(evaluation, ids),
            notice=next_notice(standing, previous.baseline, evaluation, ids, loaded.version),
            notice_dismissed=False,
        )


def describe_with_ids(evaluation: Evaluation, loaded: LoadedStudy) -> Document:
    document = describe(evaluation, loaded.labels)
    rows = document["failure_modes"]
    for row, pk in zip(rows, loaded.failure_mode_ids, strict=True):
        row["id"] = pk
    unnumbered = [iter(row["actions"]) for row in rows]
    for parent, pk in zip(loaded.study.actions.rows.tolist(), loaded.action_ids, strict=True):
        next(unnumbered[parent])["id"] = pk
    document["version"] = loaded.version
    return document
