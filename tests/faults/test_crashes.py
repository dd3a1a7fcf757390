"""Processes die without warning. No acknowledged rating is lost, and every job finishes."""

from tests.faults.bursts import Burst, assert_result_catches_up
from tests.processes.rooms import NO_REPLY, Room
from tests.processes.servers import wait_for

ROWS = 600


def test_the_server_is_killed_during_a_burst_of_ratings(either_set_up):
    site = either_set_up
    team, alone = Room(site, 6, ROWS), Room(site, 1, ROWS, stage="setup")
    server = site.serve()
    with Burst(team, alone) as burst:
        burst.wait_for_more(10)
        server.kill()
        wait_for(lambda: NO_REPLY in burst.failures, "someone to notice")
    burst.assert_nothing_lost()

    # From here on nobody sends a request.
    site.serve()
    if "CELERY_BROKER_URL" in site.env:
        site.worker()
    assert_result_catches_up(alone)
    history = "SELECT COUNT(*) FROM core_change WHERE subject = 'projects.rating'"
    assert site.query(history) == site.query("SELECT COUNT(*) FROM projects_rating")


def test_a_worker_is_killed_in_the_middle_of_a_job(company):
    room = Room(company, 5, 250, stage="discussion", rated=True)
    company.serve()
    interrupted = room.start_simulation()
    worker = company.worker(concurrency=1)
    under_way = "SELECT id FROM core_job WHERE status = 'running' AND progress BETWEEN 0.01 AND 0.7"
    [(job,)] = wait_for(lambda: company.query(under_way), "a job to be under way")
    worker.kill()
    state = f"SELECT status, attempts FROM core_job WHERE id = {job}"
    assert company.query(state) == [("running", 1)]

    company.worker()
    answer = wait_for(lambda: outcome_of(company, interrupted), "the analysis to finish")
    assert company.query(state) == [("done", 2)]
    undisturbed = room.start_simulation()
    assert wait_for(lambda: outcome_of(company, undisturbed), "the second analysis") == answer


def test_postgresql_restarts_under_the_server_and_the_worker(company, postgres):
    room = Room(company, 1, ROWS, stage="setup")
    company.serve()
    company.worker()
    wait_for(room.result_is_current, "the worker to start")
    with Burst(room) as burst:
        burst.wait_for_more(10)
        postgres.kill()
        try:
            wait_for(lambda: burst.failures, "a rating to be turned away")
            assert room.facilitator.send("GET", "/healthz")[0] == 503
        finally:
            postgres.start()
        burst.wait_for_more(10)
    assert set(burst.failures) == {503}
    burst.assert_nothing_lost()
    assert_result_catches_up(room)


def outcome_of(installation, analysis):
    return installation.query(
        f"SELECT result FROM sensitivity_analysis WHERE id = {analysis} AND finished_at IS NOT NULL"
    )
