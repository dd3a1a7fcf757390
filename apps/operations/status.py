"""What the status page shows."""

from dataclasses import dataclass
from datetime import datetime

from celery.exceptions import CeleryError
from django.conf import settings
from django.db.models import Count, Max, Min, Q, QuerySet
from kombu.exceptions import KombuError
from redis import RedisError

from apps.core.jobs.embedded import running_lanes
from apps.core.jobs.wakeup import broker_client
from apps.core.models import Job

FAILED_JOBS_SHOWN = 50


@dataclass(frozen=True)
class Lane:
    name: str
    workers: list[str]
    waiting: int
    running: int
    oldest_waiting: datetime | None


def workers() -> dict[str, list[str]] | None:
    """Each worker's lanes. None when the broker is out of reach."""
    if not settings.CELERY_BROKER_URL:
        return {"fmea serve": running_lanes()}
    try:
        with broker_client() as client, client.connection_for_write() as broker:
            broker.ensure_connection(max_retries=0)
            replies = client.control.inspect(timeout=1, connection=broker).active_queues() or {}
    except (OSError, CeleryError, KombuError, RedisError):
        return None
    return {name: [queue["name"] for queue in queues] for name, queues in replies.items()}


def lanes(lanes_of_workers: dict[str, list[str]]) -> list[Lane]:
    queued = Q(status=Job.Status.QUEUED)
    return [
        Lane(
            str(lane.label),
            sorted(name for name, served in lanes_of_workers.items() if lane in served),
            **Job.objects.filter(lane=lane, status__in=Job.UNFINISHED).aggregate(
                waiting=Count("pk", filter=queued),
                running=Count("pk", filter=~queued),
                oldest_waiting=Min("created_at", filter=queued),
            ),
        )
        for lane in Job.Lane
    ]


def failed_jobs() -> QuerySet[Job]:
    """A job that fails every few minutes in the same way is shown once, and hides no other."""
    failed = Job.objects.filter(status=Job.Status.FAILED)
    latest = failed.order_by().values("kind", "project_id", "error").annotate(last=Max("pk"))
    shown = failed.filter(pk__in=latest.values("last")).defer("payload")
    return shown.order_by("-finished_at")[:FAILED_JOBS_SHOWN]
