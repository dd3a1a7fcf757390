"""Celery's two tasks. Neither carries any work, so a lost or repeated message does no harm."""

from celery import shared_task

from apps.core.jobs import queue, running
from apps.core.models import Job


@shared_task(name="fmea.work")
def work(lane: str) -> None:
    # One worker may serve both lanes, with every process in a simulation's chunks.
    while running.run_next(lane):
        running.run_pending(Job.Lane.QUICK)


@shared_task(name="fmea.tick")
def tick() -> None:
    queue.tick()
