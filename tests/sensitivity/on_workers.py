"""What test_workers.py does inside an installation. Each prints what it saw, as JSON."""

import json

from apps.core.models import Job
from apps.results.loading import load_study
from apps.results.models import Result
from apps.scoring.sensitivity.simulation import SimulationPlan, simulate
from apps.sensitivity import selectors, services, steps
from apps.sensitivity.outcomes import Baseline, with_simulation
from benchmarks.common import random_study
from tests.processes.servers import wait_for
from tests.sensitivity.studies import change_a_rating, imported


def main():
    people = imported(random_study(rows=200, members=8))
    print(json.dumps(_split_simulation(people) | _edit_during_a_simulation(people)))


def _start(people, **settings):
    asker = (people.facilitator, people.project.pk)
    analysis = services.start_analysis(*asker, "simulation", settings)
    chunks = Job.objects.filter(kind=steps.SIMULATE_CHUNK, payload__analysis=analysis.pk)
    return lambda: selectors.get_analysis(*asker, analysis.pk), chunks


def _split_simulation(people):
    finding, chunks = _start(people, draws=19_050, seed=11)
    base = Baseline(load_study(people.project.pk), "rpn3")
    at_one_go = simulate(base.panel, SimulationPlan(base.gauge, draws=19_050, seed=11))
    wait_for(lambda: not finding().analysis.is_under_way, "the simulation")
    expected = with_simulation(base.rows(), base.order.tolist(), at_one_go)
    return {"chunks": chunks.filter(status="done").count(), "same": finding().result == expected}


def _edit_during_a_simulation(people):
    finding, chunks = _start(people, draws=100_000)
    wait_for(chunks.filter(status="running").exists, "a chunk to start")
    change_a_rating(people)
    people.project.refresh_from_db()
    wait_for(Result.objects.filter(version=people.project.version).exists, "the recalculation")
    waiting = chunks.filter(status="queued").exists()
    services.cancel_analysis(people.facilitator, people.project.pk, finding().analysis.pk)
    return {"recalculated_ahead_of_chunks": waiting, "after_cancel": finding().analysis.status}
