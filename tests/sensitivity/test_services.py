"""Who may start what, with which settings, and what becomes of the jobs."""

import pytest

from apps.core.errors import Blind, Conflict, Forbidden, Invalid, NotFound
from apps.core.models import Job
from apps.projects.models import Project
from apps.rating.services import open_round, reveal
from apps.results.comparison.ranks import get_comparison
from apps.scoring.sensitivity import simulation
from apps.sensitivity import jobs, options, selectors, services, steps, summary
from apps.sensitivity.models import MAX_SCENARIOS, Analysis, Step
from tests.sensitivity.studies import change_a_rating, rated

pytestmark = pytest.mark.django_db

EVEN = {"O": 1, "S": 1, "D": 1}


@pytest.fixture
def pair():
    return rated([(9, 9, 9), (8, 9, 7)], [(2, 3, 2), (4, 2, 2)])


def start(people, kind="simulation", user=None, **settings):
    return services.start_analysis(user or people.facilitator, people.project.pk, kind, settings)


def found(people, analysis):
    return selectors.get_analysis(people.facilitator, people.project.pk, analysis.pk)


def before_chunk(monkeypatch, number, interfere):
    """Call `interfere` as the chunk of that number, from 0, begins."""
    run_blocks = simulation.run_blocks

    def interfering(panel, plan, blocks, report):
        if blocks.start == number:
            interfere()
        return run_blocks(panel, plan, blocks, report)

    monkeypatch.setattr(simulation, "run_blocks", interfering)


def holds_no_arrays():
    kept = [*Analysis.objects.values_list("snapshot"), *Step.objects.values_list("output")]
    return not any(len(packed) for (packed,) in kept)


def test_an_analysis_waits_for_a_worker_and_keeps_its_settings(pair, run_jobs):
    analysis = start(pair, draws=300, seed=42, concentration=None)
    assert (analysis.status, analysis.progress) == ("queued", 0)
    assert found(pair, analysis).result is None

    run_jobs("slow")

    done = found(pair, analysis).analysis
    assert (done.status, done.progress, done.seed, done.outdated) == ("done", 1, 42, False)
    assert done.settings == {
        "method": "rpn3",
        "draws": 300,
        "move_probability": 0.25,
        "concentration": None,
        "top": 10,
    }


def test_bad_settings_are_refused_by_name(pair):
    bad = {
        "draws": [0, -1, 100_001, 1.5, True, "many", [1], None, 10**400],
        "move_probability": [-0.1, 0.51, float("nan"), {}],
        "concentration": [0, float("inf"), 1e9, "\x00"],
        "top": [0, 1001],
        "seed": [-1, 2**32, "\ud800"],
        "method": ["grey_equal", "rpn2", "", 3, "\x00"],
        "colour": ["red"],
    }
    for name, values in bad.items():
        for value in values:
            with pytest.raises(Invalid) as refusal:
                start(pair, **{name: value})
            assert refusal.value.place == name
    for kind in ("guess", None, []):
        with pytest.raises(Invalid, match="kind: "):
            start(pair, kind)
    with pytest.raises(Invalid, match="settings: "):
        services.start_analysis(pair.facilitator, pair.project.pk, "sweeps", ["rpn3"])
    with pytest.raises(Invalid, match="method: "):
        start(pair, "sweeps", method="classic")
    assert not Analysis.objects.exists()


def test_a_large_project_gets_fewer_draws(pair, monkeypatch):
    monkeypatch.setattr(simulation, "MAX_RANKS", 1_000)

    assert options.defaults(pair.project, "simulation")["draws"] == 500
    with pytest.raises(Invalid, match="at most 500 draws"):
        start(pair, draws=501)


def test_nothing_rated_is_refused(team):
    with pytest.raises(Conflict, match="nothing to analyse"):
        start(team)


def test_a_double_click_starts_one_of_each(pair):
    first, second = (services.start_all(pair.facilitator, pair.project.pk) for _ in range(2))

    assert first == second
    assert Analysis.objects.count() == 4


def test_only_so_many_run_at_once(pair):
    for seed in range(services.MAX_UNDER_WAY):
        start(pair, seed=seed)

    with pytest.raises(Conflict, match="under way"):
        start(pair, seed=99)


def test_old_runs_are_cleared_away_but_never_the_last_answer(pair, analyse, monkeypatch):
    monkeypatch.setattr(services, "KEPT_OF_EACH_KIND", 2)
    answer = analyse(pair, "members").analysis

    for _ in range(4):
        services.cancel_analysis(pair.facilitator, pair.project.pk, start(pair, "members").pk)

    assert Analysis.objects.count() == 3
    assert found(pair, answer).result


def test_members_start_and_cancel_their_own_and_a_facilitator_anyones(mill, run_jobs):
    starter, teammate = mill.raters[:2]
    own, other = (start(mill, kind, user=starter) for kind in ("sweeps", "members"))
    for user, refusal in ((mill.employer, Forbidden), (mill.outsider, NotFound)):
        with pytest.raises(refusal):
            start(mill, user=user)
    with pytest.raises(Forbidden):
        services.cancel_analysis(teammate, mill.pk, own.pk)

    services.cancel_analysis(starter, mill.pk, own.pk)
    services.cancel_analysis(mill.facilitator, mill.pk, other.pk)

    assert run_jobs("slow") == 0
    assert {found(mill, analysis).analysis.status for analysis in (own, other)} == {"cancelled"}


def test_another_projects_analysis_is_not_found(pair):
    foreign = start(rated([(5, 5, 5)]))

    with pytest.raises(NotFound):
        found(pair, foreign)
    with pytest.raises(NotFound):
        services.cancel_analysis(pair.facilitator, pair.project.pk, foreign.pk)


def test_cancelling_too_late_keeps_the_answer(pair, analyse):
    analysis = analyse(pair, "members").analysis

    services.cancel_analysis(pair.facilitator, pair.project.pk, analysis.pk)

    assert found(pair, analysis).analysis.status == "done"


def test_an_approved_project_can_be_analysed(pair, analyse):
    Project.objects.update(stage="closed")

    assert analyse(pair, "members").result


def test_chunks_give_the_answer_of_one_job_though_the_data_change(mill, analyse, monkeypatch):
    whole = analyse(mill, "simulation")
    monkeypatch.setattr(jobs, "CHUNK_WORK", 15_000)
    before_chunk(monkeypatch, 2, lambda: change_a_rating(mill))

    split = analyse(mill, "simulation")

    assert (whole.analysis.steps.count(), split.analysis.steps.count()) == (1, 6)
    assert split.result == whole.result
    assert split.analysis.outdated
    assert holds_no_arrays()


def test_half_way_there_is_progress_but_no_result(mill, run_jobs, small_chunks, monkeypatch):
    analysis, seen = start(mill, draws=400), []
    before_chunk(monkeypatch, 2, lambda: seen.append(found(mill, analysis)))

    run_jobs()

    assert (seen[0].analysis.status, seen[0].result) == ("running", None)
    assert seen[0].analysis.progress == pytest.approx(0.5)


def test_cancelling_stops_the_running_chunk_and_the_rest(mill, run_jobs, small_chunks, monkeypatch):
    analysis = start(mill, draws=400)
    before_chunk(
        monkeypatch, 1, lambda: services.cancel_analysis(mill.facilitator, mill.pk, analysis.pk)
    )

    run_jobs()

    chunks = Job.objects.filter(kind=steps.SIMULATE_CHUNK).order_by("pk")
    assert [job.status for job in chunks] == ["done", "cancelled", "cancelled", "cancelled"]
    assert found(mill, analysis).analysis.status == "cancelled"
    assert holds_no_arrays()


def test_a_failed_chunk_fails_the_analysis_with_a_reason(mill, analyse, small_chunks, monkeypatch):
    def run_out_of_memory():
        raise MemoryError

    before_chunk(monkeypatch, 1, run_out_of_memory)

    finding = analyse(mill, "simulation")

    assert (finding.analysis.status, finding.result) == ("failed", None)
    assert "MemoryError" in finding.analysis.error
    assert not Job.objects.filter(status__in=Job.UNFINISHED).exists()
    assert holds_no_arrays()


def test_a_new_round_hides_every_analysis_until_the_reveal(pair, analyse, run_jobs):
    user, project_id = pair.facilitator, pair.project.pk
    old, waiting = analyse(pair, "members").analysis, start(pair, "sweeps")

    open_round(user, project_id)
    run_jobs()

    for read in (
        selectors.list_analyses,
        selectors.get_verdict,
        get_comparison,
        services.start_all,
        lambda *asker: selectors.get_analysis(*asker, old.pk),
        lambda *_asker: summary.summary_of(Project.objects.get()),
    ):
        with pytest.raises(Blind):
            read(user, project_id)
    reveal(user, project_id)
    assert found(pair, old).result
    assert found(pair, waiting).result is None
    assert "rating alone" in found(pair, waiting).analysis.error


def test_bad_scenarios_are_refused_by_name(pair):
    user, project_id = pair.facilitator, pair.project.pk
    services.add_scenario(user, project_id, "Even", EVEN)
    names = [" Even ", "", "  ", "x" * 5000, "a\x00b", None, 7]
    weights = [{}, None, [1, 1, 1], {"O": 1, "S": 1}, EVEN | {"X": 1}, dict.fromkeys(EVEN, 0)]
    weights += [EVEN | {"S": bad} for bad in (-1, True, "1", None, float("nan"), 10**400)]

    for name in names:
        with pytest.raises(Invalid, match="name: "):
            services.add_scenario(user, project_id, name, EVEN)
    for given in weights:
        with pytest.raises(Invalid, match="factor_weights: "):
            services.add_scenario(user, project_id, "Other", given)
    assert pair.project.scenarios.count() == 1


def test_scenarios_are_limited_and_change_no_score(pair):
    user, project_id = pair.facilitator, pair.project.pk
    version = Project.objects.get().version
    for number in range(MAX_SCENARIOS):
        services.add_scenario(user, project_id, f"Scenario {number}", EVEN)

    with pytest.raises(Invalid, match="at most 20"):
        services.add_scenario(user, project_id, "One more", EVEN)
    assert Project.objects.get().version == version
