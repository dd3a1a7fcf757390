"""Putting jobs in the queue, and keeping the queue moving after a fault."""

from datetime import timedelta
from functools import partial
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.utils import timezone
from django.utils.translation import gettext_noop

from apps.core.jobs.registry import KINDS
from apps.core.jobs.wakeup import announce
from apps.core.models import Job

MAX_ATTEMPTS = 3
KEEP_FINISHED = timedelta(days=7)
# A time further ahead than this was written under a wrong date, and must not be waited for.
CLOCK_SLACK = timedelta(hours=1)


def enqueue(
    kind: str,
    payload: dict[str, Any] | None = None,
    *,
    project_id: int | None = None,
    key: str = "",
) -> Job:
    """Add a job in the caller's transaction. Waiting jobs with one `key` merge into one."""
    with transaction.atomic(savepoint=False):
        if key:
            # The row lock keeps a worker from starting before the caller's change is committed.
            waiting = Job.objects.select_for_update().filter(key=key, status=Job.Status.QUEUED)
            if job := waiting.first():
                return job
        job = Job.objects.create(
            kind=kind, lane=KINDS[kind].lane, payload=payload or {}, project_id=project_id, key=key
        )
        transaction.on_commit(partial(announce, job.lane))
    return job


def record_failure(kind: str, error: str) -> None:
    """Show on the status page what failed during a request that must not tell its sender."""
    Job.objects.create(
        kind=kind,
        lane=Job.Lane.SLOW,
        status=Job.Status.FAILED,
        error=error,
        finished_at=timezone.now(),
    )


def cancel(*job_ids: int) -> None:
    """A running job stops when it next reports progress."""
    Job.objects.filter(pk__in=job_ids, status__in=Job.UNFINISHED).update(
        status=Job.Status.CANCELLED, finished_at=timezone.now()
    )


def tick() -> None:
    """Called every few seconds, by Celery beat or by the embedded runner."""
    _release_abandoned()
    _enqueue_periodic()
    _announce_again()


def _release_abandoned() -> None:
    now = timezone.now()
    lease = (now, now + timedelta(seconds=settings.JOB_LEASE_SECONDS) + CLOCK_SLACK)
    abandoned = Job.objects.filter(status=Job.Status.RUNNING).exclude(leased_until__range=lease)
    if abandoned.exists():
        abandoned.filter(attempts__gte=MAX_ATTEMPTS).update(
            status=Job.Status.FAILED,
            finished_at=now,
            error=gettext_noop("The worker stopped each time it tried this job."),
        )
        abandoned.update(status=Job.Status.QUEUED, progress=0)


def _enqueue_periodic() -> None:
    now = timezone.now()
    for name, kind in KINDS.items():
        if kind.every:
            period = (now - kind.every, now + min(kind.every, CLOCK_SLACK))
            if not Job.objects.filter(key=name, created_at__range=period).exists():
                enqueue(name, key=name)


def _announce_again() -> None:
    """A broker that was down, flushed or restarted has lost its messages."""
    now = timezone.now()
    patience = timedelta(seconds=settings.JOB_LEASE_SECONDS / 6)
    recent = (now - patience, now + CLOCK_SLACK)
    waiting = Job.objects.filter(status=Job.Status.QUEUED).exclude(announced_at__range=recent)
    if lanes := set(waiting.values_list("lane", flat=True)):
        waiting.update(announced_at=now)
        for lane in lanes:
            announce(lane)


def forget_old_jobs() -> None:
    """Delete finished jobs, except those that an analysis or a report still points to."""
    old = Job.objects.filter(finished_at__lt=timezone.now() - KEEP_FINISHED)
    for relation in Job._meta.get_fields(include_hidden=True):
        if relation.auto_created and relation.is_relation:
            users = relation.related_model._base_manager  # type: ignore[union-attr]
            old = old.exclude(Exists(users.filter(**{relation.remote_field.name: OuterRef("pk")})))  # type: ignore[union-attr]
    old.delete()
