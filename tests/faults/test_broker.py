"""Redis only wakes the workers, so losing or repeating its messages must change nothing."""

from celery import Celery

from tests.faults.bursts import Burst, assert_result_catches_up
from tests.processes.rooms import Room
from tests.processes.servers import wait_for


def wake_a_worker(redis_server, **options):
    with Celery(broker=redis_server.url, set_as_current=False, fixups=[]) as client:
        return client.send_task("fmea.work", ["quick"], queue="quick", **options)


def test_rating_goes_on_while_redis_is_stopped_flushed_and_restarted(company, redis_server):
    room = Room(company, 1, 600, stage="setup")
    company.serve()

    assert room.members[0].rate(room.failure_modes[-1], (2, 3, 4)) == 200
    wait_for(lambda: redis_server.client.llen("quick"), "a message")
    redis_server.client.flushall()
    worker = company.worker()
    assert_result_catches_up(room)

    # The worker holds a message that it has not acknowledged, as a busy one does.
    held = wake_a_worker(redis_server, countdown=600)
    wait_for(lambda: held.id in worker.output(), "the worker to take the message")
    redis_server.kill()
    with Burst(room) as burst:
        burst.wait_for_more(30)
    assert burst.failures == []
    assert not room.result_is_current()

    redis_server.start()
    assert_result_catches_up(room)
    burst.assert_nothing_lost()


def test_a_job_delivered_many_times_to_two_processes_runs_once(company, redis_server):
    room = Room(company, 3, 2000, stage="discussion", rated=True)
    for _ in range(6):
        wake_a_worker(redis_server)
    worker = company.worker(concurrency=2)
    wait_for(lambda: worker.output().count("succeeded") >= 6, "every message to be handled")
    assert company.query("SELECT status, attempts FROM core_job") == [("done", 1)]
    assert room.result_is_current()
