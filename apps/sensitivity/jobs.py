"""The jobs of an analysis. Each commits its outcome together with "done", so it may run twice.

The first job reads the project, once. It finishes a small analysis itself. For a large
simulation it stores what it read and queues the chunks; the last chunk queues the combining.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import TypeAdapter

from apps.core import jobs
from apps.core.errors import Conflict, NotFound
from apps.core.models import Job
from apps.results.loading import load_study
from apps.scoring.inputs import Settings
from apps.scoring.sensitivity import packing, simulation
from apps.scoring.sensitivity.noise import Noise
from apps.scoring.sensitivity.reading import Gauge
from apps.scoring.sensitivity.simulation import SimulationPlan
from apps.sensitivity import options, outcomes, steps
from apps.sensitivity.fingerprint import fingerprint
from apps.sensitivity.models import Analysis, Step
from apps.sensitivity.outcomes import Baseline, Json

# Draws × rows × members in a chunk: about a second, against which queueing it costs little.
CHUNK_WORK = 15_000_000
MAX_CHUNKS = 16
_SETTINGS = TypeAdapter(Settings)
_READING_SHARE = _COMBINING_SHARE = 0.02

_AT_ONE_GO = {
    Analysis.Kind.SCENARIOS.value: outcomes.try_scenarios,
    Analysis.Kind.SWEEPS.value: outcomes.sweep_settings,
    Analysis.Kind.MEMBERS.value: outcomes.leave_members_out,
}

StepWork = Callable[[jobs.Run, Analysis], None]


def _step(kind: str) -> Callable[[StepWork], object]:
    def register(work: StepWork) -> object:
        @jobs.handler(kind, lane=Job.Lane.SLOW, time_limit=timedelta(minutes=30))
        def handle(run: jobs.Run) -> None:
            with transaction.atomic():
                analysis = steps.locked(run.payload["analysis"])
                if analysis is None:  # its project was deleted
                    return
                if not analysis.is_under_way:  # another of its jobs failed or was cancelled
                    steps.wind_up(analysis)
                    return
            work(run, analysis)

        return handle

    return register


@_step(steps.ANALYSE)
def analyse(run: jobs.Run, analysis: Analysis) -> None:
    loaded = load_study(analysis.project_id)
    base = Baseline(loaded, analysis.settings["method"])
    if not base.reading.rated.any():
        raise Conflict(_("No failure mode has been rated yet, so there is nothing to analyse."))
    analysis.project_version, analysis.fingerprint = loaded.version, fingerprint(loaded)
    if analysis.kind == Analysis.Kind.SIMULATION:
        _start_simulation(run, analysis, base)
    else:
        _finish(run, analysis, _AT_ONE_GO[analysis.kind](base, analysis.settings, run.report))


def _start_simulation(run: jobs.Run, analysis: Analysis, base: Baseline) -> None:
    settings, (members, rows) = analysis.settings, base.panel.counts.shape
    options.check_draws(settings["draws"], members, rows)  # the project may have grown
    noise = Noise(
        settings["move_probability"],
        settings["concentration"],
        shared_factor_weights=base.study.settings.factor_weights is not None,
    )
    plan = SimulationPlan(base.gauge, noise, settings["draws"], analysis.seed or 0, settings["top"])
    plain: Json = {"rows": base.rows(), "order": base.order.tolist()}
    chunks = plan.split(min(-(-plan.draws * rows * members // CHUNK_WORK), MAX_CHUNKS))
    if len(chunks) == 1:
        simulated = simulation.simulate(base.panel, plan, run.report)
        _finish(run, analysis, outcomes.with_simulation(**plain, simulation=simulated))
        return

    analysis.snapshot, analysis.result = packing.pack_panel(base.panel), plain
    with _finishing(run, analysis):
        analysis.save(update_fields=["project_version", "fingerprint", "snapshot", "result"])
        Step.objects.filter(job=run.job).update(share=_READING_SHARE)
        for blocks in chunks:
            steps.add_step(
                analysis,
                steps.SIMULATE_CHUNK,
                (1 - _READING_SHARE - _COMBINING_SHARE) * len(blocks) / len(plan.blocks),
                plan=asdict(plan),
                settings=_SETTINGS.dump_python(base.study.settings, mode="json"),
                blocks=[blocks.start, blocks.stop],
            )


@_step(steps.SIMULATE_CHUNK)
def simulate_chunk(run: jobs.Run, analysis: Analysis) -> None:
    # A chunk that release 1.0 queued names no settings, and cannot be finished.
    snapshot = _still_there(analysis.snapshot if "settings" in run.payload else b"")
    panel = packing.unpack_panel(snapshot, _SETTINGS.validate_python(run.payload["settings"]))
    tally = simulation.run_blocks(panel, _plan(run), range(*run.payload["blocks"]), run.report)
    packed = packing.pack_tally(tally)
    with _finishing(run, analysis):
        Step.objects.filter(job=run.job).update(output=packed)
        # Under the analysis's lock, exactly one chunk finds itself the last.
        if not analysis.steps.exclude(job__status=Job.Status.DONE).exists():
            steps.add_step(
                analysis, steps.COMBINE_CHUNKS, _COMBINING_SHARE, plan=run.payload["plan"]
            )


@_step(steps.COMBINE_CHUNKS)
def combine_chunks(run: jobs.Run, analysis: Analysis) -> None:
    plan, plain = _plan(run), analysis.result or {}
    chunks = analysis.steps.filter(job__kind=steps.SIMULATE_CHUNK)
    tallies = (
        packing.unpack_tally(_still_there(packed))
        for packed in chunks.values_list("output", flat=True)
    )
    simulated = simulation.summarise(simulation.combine(tallies, plan, len(plain["rows"])), plan)
    _finish(run, analysis, outcomes.with_simulation(**plain, simulation=simulated))


def _plan(run: jobs.Run) -> SimulationPlan:
    plan = run.payload["plan"]
    return SimulationPlan(
        **plan | {"gauge": Gauge(plan["gauge"]["method"]), "noise": Noise(**plan["noise"])}
    )


def _still_there(packed: bytes | memoryview) -> bytes:
    if not packed:
        raise Conflict(_("This analysis was stopped and cannot go on. Start it again."))
    return bytes(packed)


def _finish(run: jobs.Run, analysis: Analysis, result: Json) -> None:
    analysis.result, analysis.finished_at = result, timezone.now()
    with _finishing(run, analysis):
        analysis.save(update_fields=["project_version", "fingerprint", "result", "finished_at"])
        steps.wind_up(analysis)


@contextmanager
def _finishing(run: jobs.Run, analysis: Analysis) -> Iterator[None]:
    with transaction.atomic():
        if steps.locked(analysis.pk) is None:
            raise NotFound(_("The project was deleted."))
        with run.finishing():
            yield
