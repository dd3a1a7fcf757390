"""Celery's two tasks. Neither carries any work, so a lost or repeated message does no harm."""

from celery import shared_task

from apps.core.jobs import queue, running


@shared_task(name="fmea.work")
def work(lane: str) -> None:
    running.run_pending(lane)


@shared_task(name="fmea.tick")
def tick() -> None:
    queue.tick()
