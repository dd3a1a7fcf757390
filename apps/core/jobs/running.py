"""Claiming a job and running it. Celery workers and embedded threads both come here."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from time import monotonic
from typing import Any

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import F, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext_noop

from apps.core import disk
from apps.core.errors import Refusal
from apps.core.jobs.registry import KINDS
from apps.core.logs import request_id
from apps.core.models import Job

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_REPORTS = 0.25


class Stopped(Exception):
    """The job was cancelled, or another worker has taken it over."""


class Run:
    """One attempt at a job, as its handler sees it."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.payload: dict[str, Any] = job.payload
        self._reported = 0.0

    @property
    def row(self) -> QuerySet[Job]:
        """The job's row, for as long as this attempt owns it."""
        return Job.objects.filter(
            pk=self.job.pk, status=Job.Status.RUNNING, attempts=self.job.attempts
        )

    def report(self, progress: float) -> None:
        """Record progress from 0 to 1. Raises Stopped if the job should not go on."""
        if monotonic() - self._reported >= SECONDS_BETWEEN_REPORTS:
            self._reported = monotonic()
            if not self.row.update(progress=min(max(progress, 0), 1)):
                raise Stopped

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """Store the outcome and mark the job done in one transaction, unless it was stopped."""
        with transaction.atomic():
            if not self.end(Job.Status.DONE, progress=1):
                raise Stopped
            yield

    def end(self, status: Job.Status, **fields: Any) -> bool:
        return bool(self.row.update(status=status, finished_at=timezone.now(), **fields))


def run_pending(lane: str | None = None) -> int:
    """Run waiting jobs, oldest first, until none is left. Returns how many ran."""
    count = 0
    while run_next(lane):
        count += 1
    return count


def run_next(lane: str | None) -> bool:
    """False if no job was waiting."""
    if job := _claim_next(lane):
        token = request_id.set(f"job-{job.pk}")
        try:
            # What a job stores is read by people of every language, so it is not the server's.
            with translation.override("en"):
                _execute(Run(job))
        finally:
            request_id.reset(token)
    return job is not None


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.JOB_LEASE_SECONDS)


def _claim_next(lane: str | None) -> Job | None:
    waiting = Job.objects.filter(status=Job.Status.QUEUED).order_by("pk")
    if lane:
        waiting = waiting.filter(lane=lane)
    while job := waiting.first():
        # Of several workers, only one finds the row still waiting.
        if waiting.filter(pk=job.pk, attempts=job.attempts).update(
            status=Job.Status.RUNNING,
            attempts=F("attempts") + 1,
            started_at=timezone.now(),
            leased_until=_lease_end(),
        ):
            job.attempts += 1
            return job
    return None


def _execute(run: Run) -> None:
    try:
        kind = KINDS[run.job.kind]
        with _holding_lease(run, kind.time_limit):
            kind.work(run)
    except Stopped:
        pass
    except Refusal as refusal:
        run.end(Job.Status.FAILED, error=str(refusal))
    except Exception as error:
        if disk.is_cause_of(error):
            _wait_for_room(run)
            return
        if isinstance(error, OperationalError | InterfaceError):
            raise  # the database is away or busy: the lease runs out, and the job is tried again
        logger.exception("%s failed", run.job)
        reason = gettext_noop("An unexpected error. The server's log has the details.")
        run.end(Job.Status.FAILED, error=f"{reason}\n{type(error).__name__}")
    else:
        run.end(Job.Status.DONE, progress=1)


def _wait_for_room(run: Run) -> None:
    logger.error("%s: %s", run.job, disk.FULL)
    if run.job.lane == Job.Lane.QUICK:
        # Nobody asks for these again. The lease runs out, and this attempt does not count.
        run.row.update(attempts=F("attempts") - 1)
    else:
        run.end(Job.Status.FAILED, error=disk.FULL)


@contextmanager
def _holding_lease(run: Run, time_limit: timedelta) -> Iterator[None]:
    """Renew the lease while this process lives, and fail a job that outruns its time limit."""
    finished = threading.Event()
    deadline = timezone.now() + time_limit

    def renew() -> None:
        while not finished.wait(settings.JOB_LEASE_SECONDS / 3):
            try:
                if timezone.now() > deadline:
                    reason = gettext_noop("The job took too long and was stopped.")
                    run.end(Job.Status.FAILED, error=reason)
                    return
                run.row.update(leased_until=_lease_end())
            except DatabaseError as error:
                logger.warning("Could not renew the lease of %s: %s", run.job, error)
            finally:
                connection.close()

    threading.Thread(target=renew, name="job-lease", daemon=True).start()
    try:
        yield
    finally:
        finished.set()
