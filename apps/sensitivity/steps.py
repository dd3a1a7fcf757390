"""Queueing and stopping an analysis's jobs. Callers hold the analysis's lock."""

from typing import Any

from apps.core import jobs
from apps.sensitivity.models import Analysis, Step

ANALYSE = "analyse"
SIMULATE_CHUNK = "simulate_chunk"
COMBINE_CHUNKS = "combine_chunks"


def add_step(analysis: Analysis, kind: str, share: float, **payload: Any) -> None:
    # The language is for the reason of a failure, which a worker writes.
    payload |= {"analysis": analysis.pk}
    job = jobs.enqueue(kind, payload, project_id=analysis.project_id)
    analysis.steps.create(job=job, share=share)


def locked(analysis_id: int) -> Analysis | None:
    """Taken before any job's row, so that a cancel and a finishing step cannot deadlock."""
    return Analysis.objects.select_for_update(no_key=True).filter(pk=analysis_id).first()


def wind_up(analysis: Analysis) -> None:
    """Stop whatever still waits or runs, and drop the arrays that only those jobs needed."""
    steps = Step.objects.filter(analysis=analysis)
    jobs.cancel(*steps.values_list("job", flat=True))
    steps.update(output=b"")
    Analysis.objects.filter(pk=analysis.pk).update(snapshot=b"")
