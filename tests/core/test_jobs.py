import time
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from apps.core import jobs
from apps.core.errors import Invalid
from apps.core.jobs import queue, registry, tasks
from apps.core.models import Job
from fmea_site.celery import Every

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def _only_the_tests_own_kinds():
    real = dict(registry.KINDS)
    registry.KINDS.clear()
    yield
    registry.KINDS.clear()
    registry.KINDS.update(real)


@pytest.fixture
def seen():
    payloads = []
    jobs.handler("note")(lambda run: payloads.append(run.payload))
    return payloads


def abandon(job, attempts=1):
    past = timezone.now() - timedelta(seconds=1)
    Job.objects.filter(pk=job.pk).update(status="running", attempts=attempts, leased_until=past)


def test_a_job_runs_once_however_often_workers_look(seen):
    job = jobs.enqueue("note", {"n": 1})
    assert (jobs.run_pending(), jobs.run_pending()) == (1, 0)
    job.refresh_from_db()
    assert (seen, job.status, job.progress) == ([{"n": 1}], "done", 1)


def test_a_rolled_back_change_leaves_no_job(seen):
    with transaction.atomic():
        jobs.enqueue("note")
        transaction.set_rollback(True)
    assert jobs.run_pending() == 0


def test_waiting_jobs_with_one_key_merge_but_a_running_one_does_not(seen):
    first = jobs.enqueue("note", key="k")
    assert jobs.enqueue("note", key="k") == first
    abandon(first)
    assert jobs.enqueue("note", key="k") != first


def test_a_lane_runs_only_its_own_jobs(seen):
    jobs.handler("long", lane=Job.Lane.SLOW)(lambda run: seen.append("long"))
    jobs.enqueue("long")
    jobs.enqueue("note")
    jobs.run_pending(Job.Lane.QUICK)
    assert seen == [{}]


@pytest.mark.parametrize(
    ("error", "reason"), [(Invalid("No rows"), "No rows"), (KeyError("secret"), "(KeyError)")]
)
def test_a_failure_keeps_its_reason_and_the_next_job_runs(seen, error, reason):
    def fail(run):
        raise error

    jobs.handler("fail")(fail)
    failed = jobs.enqueue("fail")
    jobs.enqueue("note")
    jobs.run_pending()
    failed.refresh_from_db()
    assert (failed.status, seen) == ("failed", [{}])
    assert reason in failed.reason
    assert "secret" not in failed.reason


def test_a_cancelled_job_stops_at_its_next_report(seen):
    @jobs.handler("long")
    def long(run):
        jobs.cancel(run.job.pk)
        run.report(0.5)
        seen.append("went on")

    job = jobs.enqueue("long")
    jobs.run_pending()
    job.refresh_from_db()
    assert (job.status, seen) == ("cancelled", [])


def test_a_worker_that_lost_its_job_stores_nothing(seen):
    @jobs.handler("slow")
    def slow(run):
        abandon(run.job, attempts=2)
        with run.finishing():
            seen.append("stored")

    jobs.enqueue("slow")
    jobs.run_pending()
    assert seen == []


@pytest.mark.parametrize(("attempts", "status"), [(1, "done"), (queue.MAX_ATTEMPTS, "failed")])
def test_an_abandoned_job_is_tried_again_but_not_for_ever(seen, attempts, status):
    job = jobs.enqueue("note")
    abandon(job, attempts)
    queue.tick()
    jobs.run_pending()
    job.refresh_from_db()
    assert job.status == status


def test_a_periodic_job_comes_once_a_period(seen):
    jobs.periodic("daily", every=timedelta(days=1))(lambda run: seen.append("ran"))
    for _ in range(2):
        queue.tick()
        jobs.run_pending()
    assert seen == ["ran"]
    Job.objects.update(created_at=timezone.now() - timedelta(days=2))
    queue.tick()
    jobs.run_pending()
    assert seen == ["ran", "ran"]


@pytest.mark.django_db(transaction=True)
def test_a_job_past_its_time_limit_fails(settings):
    settings.JOB_LEASE_SECONDS = 0.15

    @jobs.handler("endless", time_limit=timedelta(0))
    def endless(run):
        for _ in range(600):
            run.report(0.1)
            time.sleep(0.05)

    job = jobs.enqueue("endless")
    jobs.run_pending()
    job.refresh_from_db()
    assert (job.status, job.error) == ("failed", "The job took too long and was stopped.")


def test_only_old_finished_jobs_are_forgotten(seen):
    old, recent = jobs.enqueue("note"), jobs.enqueue("note")
    jobs.run_pending()
    waiting = jobs.enqueue("note")
    Job.objects.filter(pk=old.pk).update(finished_at=timezone.now() - timedelta(days=8))
    queue.forget_old_jobs()
    assert set(Job.objects.all()) == {recent, waiting}


def test_a_celery_worker_recalculates_between_slow_jobs():
    order = []

    @jobs.handler("chunk", lane=Job.Lane.SLOW)
    def chunk(run):
        order.append("chunk")
        jobs.enqueue("quick")

    jobs.handler("quick")(lambda run: order.append("quick"))
    jobs.enqueue("chunk")
    jobs.enqueue("chunk")
    tasks.work("slow")
    assert order == ["chunk", "quick", "chunk", "quick"]


def test_jobs_go_on_after_a_start_with_the_date_a_year_ahead(seen):
    ahead = timezone.now() + timedelta(days=365)
    jobs.periodic("daily", every=timedelta(days=1))(lambda run: seen.append("ran"))
    queue.tick()
    Job.objects.update(status="running", created_at=ahead, leased_until=ahead, announced_at=ahead)
    for _ in range(3):
        queue.tick()
        jobs.run_pending()
    assert seen == ["ran", "ran"]  # the one that was left running, and today's
    assert [Every(5).is_due(last).is_due for last in (ahead, timezone.now())] == [True, False]
