import json

import pytest
from django.utils import timezone

from apps.actions.models import AfterRating
from apps.core.errors import Blind, NotFound
from apps.core.models import Job
from apps.projects.models import Round
from apps.results import loading
from apps.results.models import Result
from apps.results.recalculation import store
from apps.results.selectors import get_result, summaries
from tests import factories
from tests.results.projects import change, store_case
from tests.scoring.studies import expected


def result(team, **options):
    return get_result(team.viewer, team.project.pk, **options)


@pytest.mark.parametrize(
    ("name", "method"),
    [
        ("yarn-mill", "rpn3"),
        ("radiator", "grey_fuzzy_ahp"),
        ("assembly-line", "fuzzy_topsis"),
        ("shoe-soles", "ahp_rpn"),
    ],
)
def test_the_first_reading_needs_no_job(team, name, method):
    document = result(store_case(team, name))
    rows = document["failure_modes"]
    assert [row["scores"][method] for row in rows] == pytest.approx(
        expected(name, method), abs=1e-6
    )
    assert [row["id"] for row in rows] == [mode.pk for mode in team.failure_modes]
    assert document["current"]


def test_an_empty_project_has_an_empty_result(team):
    team.project.failure_modes.all().delete()
    team.project.members.update(rates=False)
    assert json.dumps(result(team)["failure_modes"]) == "[]"


def test_the_old_result_stands_until_the_job_has_run(mill, run_jobs):
    result(mill)
    change(mill, None, rpn3_threshold=0.55)
    change(mill, None, rpn3_threshold=0.1)
    assert (result(mill)["current"], result(mill)["counts"]["act_now"]) == (False, 21)
    assert not summaries(mill.viewer)[mill.project.pk].current
    assert run_jobs() == 1
    assert (result(mill)["current"], result(mill)["counts"]["act_now"]) == (True, 0)


def test_a_reader_who_cannot_wait_or_whose_job_is_lost_gets_a_fresh_result(mill):
    result(mill)
    change(mill, None, rpn3_threshold=0.1)
    assert result(mill, fresh=True)["counts"]["act_now"] == 0
    change(mill, None, rpn3_threshold=0.6)
    Job.objects.update(status="failed")
    assert result(mill)["counts"]["act_now"] == 21


def test_an_older_result_never_replaces_a_newer(mill, run_jobs):
    older = loading.load_study(mill.project.pk)
    change(mill, None, rpn3_threshold=0.1)
    run_jobs()
    store(mill.project.pk, older)
    assert Result.objects.get().counts["act_now"] == 0


def test_nothing_is_read_or_computed_while_blind(mill, run_jobs):
    stored = result(mill)["version"]
    change(mill, None, zeta=1)
    factories.set_stage(mill.project, "rating")
    run_jobs()
    assert (Job.objects.get().status, Result.objects.get().version) == ("done", stored)
    assert summaries(mill.facilitator) == {}
    with pytest.raises(Blind):
        get_result(mill.facilitator, mill.project.pk)


def test_an_outsider_gets_nothing(mill):
    result(mill)
    assert summaries(mill.outsider) == {}
    with pytest.raises(NotFound):
        get_result(mill.outsider, mill.project.pk)


def test_the_latest_round_counts_and_deleted_rows_and_non_raters_do_not(team):
    kept, deleted, _ = team.failure_modes
    member, bystander = team.seat(team.member), team.seat(team.teammate)
    for rater, mode in [(member, kept), (member, deleted), (bystander, kept)]:
        factories.rate(rater, mode, 9, 9, 9)
    Round.objects.create(project=team.project, number=2)
    factories.rate(member, kept, 2, 3, 4)
    deleted.actions.create(text="Guard").ratings.create(member=member, scores={"cost": 1})
    change(team, deleted, deleted_at=timezone.now())
    change(team, bystander, rates=False)
    rows = result(team)["failure_modes"]
    assert [(row["scores"]["classic"], row["flagged"]) for row in rows] == [
        (24, False),
        (None, False),
    ]


def test_ratings_after_an_action_count_only_once_revealed(mill):
    action = mill.failure_modes[45].actions.get()
    raters = mill.project.members.filter(rates=True)
    for member, (o, s, d) in zip(raters, [(2, 3, 2), (2, 4, 2), (1, 3, 2)], strict=True):
        AfterRating.objects.create(
            action=action, member=member, occurrence=o, severity=s, detection=d
        )
    change(mill, action, rerating="open")
    assert result(mill)["failure_modes"][45]["actions"][0]["rpn1_after"] is None
    change(mill, action, rerating="revealed")
    scored = result(mill, fresh=True)["failure_modes"][45]["actions"][0]
    assert scored["rpn1_after"] == pytest.approx(0.9180, abs=5e-5)
    assert (scored["id"], scored["priority_after"]) == (action.pk, "planned")


def test_a_dropped_action_keeps_its_score_but_not_its_say(mill):
    change(mill, mill.failure_modes[45].actions.get(), status="dropped", drop_reason="Too slow")
    row = result(mill)["failure_modes"][45]
    assert row["actions"][0]["rpn2"] == pytest.approx(0.5552, abs=5e-5)
    assert (row["scores"]["rpn2"], row["scores"]["rpn3"]) == (None, row["scores"]["rpn1"])
