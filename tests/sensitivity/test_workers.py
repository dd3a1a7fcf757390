"""Large simulations on real workers."""

import json

SCRIPT = "from tests.sensitivity.on_workers import main; main()"
EXPECTED = {
    "chunks": 3,
    "same": True,
    "recalculated_ahead_of_chunks": True,
    "after_cancel": "cancelled",
}


def test_celery_workers_share_a_simulation_and_hold_up_no_recalculation(company):
    workers = [company.worker("slow", 2), company.worker("quick", 1)]
    for worker in workers:
        worker.wait_until(lambda worker=worker: "ready." in worker.output())

    assert json.loads(company.python(SCRIPT)) == EXPECTED


def test_the_servers_own_threads_do_the_same(laptop):
    laptop.serve()

    assert json.loads(laptop.python(SCRIPT)) == EXPECTED
