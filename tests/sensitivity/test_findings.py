"""What each analysis finds in a stored project, and the verdict that they give together."""

import json

import pytest

from apps.core.figures import listed
from apps.projects.models import Project
from apps.results.selectors import get_result
from apps.sensitivity import selectors, services
from apps.sensitivity.answers import answer_sentences, sweep_sentences
from apps.sensitivity.models import Analysis
from apps.sensitivity.summary import summary_of, summary_sentences
from apps.sensitivity.wording import percent
from tests import factories
from tests.scoring.studies import expected
from tests.sensitivity.studies import change_a_rating, imported, rated, refs

pytestmark = pytest.mark.django_db

GRAVE, SLIGHT = (10, 10, 10), (1, 2, 1)


def verdict_of(people):
    return selectors.get_verdict(people.facilitator, people.project.pk)


def summary(people):
    return summary_of(Project.objects.get(pk=people.project.pk))


def test_kutlus_table_comes_out_of_a_stored_project(analyse):
    people = imported(factories.case("assembly-line"))

    finding = analyse(people, "scenarios", method="fuzzy_topsis")

    rows = sorted(finding.result["failure_modes"], key=lambda row: row["ref"])
    columns = ["rank", "case1", "case2", "case3", "case4"]
    printed = zip(*(expected("assembly-line", f"printed_{c}") for c in columns), strict=True)
    assert [(row["rank"], *row["ranks"]) for row in rows] == list(printed)
    assert (
        answer_sentences(finding.analysis, finding.result)[-1]
        == "First place goes to E now, and changes hands in 1 case of 4."
    )


def test_a_saved_scenario_ranks_as_the_project_would_with_its_weights(analyse, mill):
    weights = {"O": 8, "S": 1, "D": 1}
    services.add_scenario(mill.facilitator, mill.pk, "Frequent first", weights)
    study = factories.case("yarn-mill")
    study["settings"]["factor_weights"] = weights
    twin = imported(study)

    result = analyse(mill, "scenarios").result

    rows = get_result(twin.facilitator, twin.project.pk)["failure_modes"]
    assert {r["ref"]: (r["ranks"][-1], r["act_now_in"][-1]) for r in result["failure_modes"]} == {
        r["ref"]: (r["ranks"]["rpn3"], r["priority"] == "act_now") for r in rows
    }
    assert result["scenarios"][-1]["factor_weights"] == {"O": 0.8, "S": 0.1, "D": 0.1}


def test_the_yarn_mill_without_each_member(analyse, mill):
    result = analyse(mill, "members").result

    counts = {member["member"]: member["act_now_by"]["rpn1"] for member in result["members"]}
    assert counts == {"DM1": 14, "DM2": 18, "DM3": 23}
    assert result["plain"]["act_now_by"] == {"rpn1": 16, "rpn3": 21}


def test_the_sweeps_cover_every_setting_and_the_three_bounds(analyse, mill):
    result = analyse(mill, "sweeps", method="rpn1").result

    sweeps = {sweep["parameter"]: sweep for sweep in result["sweeps"]}
    assert list(sweeps) == ["O", "S", "D", "zeta", "rpn2_share"]
    assert sweeps["zeta"]["points"][-1]["moved"] == 22
    assert sweep_sentences(sweeps["rpn2_share"]) == [
        "First place holds over the whole range.",
        "The “act now” list holds over the whole range.",
    ]
    assert [(b["key"], b["current"], b["moved"] > 0) for b in result["bounds"]] == [
        ("published", True, False),
        ("observed", False, True),
        ("scale", False, True),
    ]


def test_what_a_sweep_puts_in_doubt_does_not_depend_on_the_ranking_method(analyse, mill):
    by_rpn3, by_topsis = (analyse(mill, "sweeps", method=m) for m in ("rpn3", "fuzzy_topsis"))

    assert set(by_rpn3.result["tipped"]) == set(by_topsis.result["tipped"]) != set()


def test_a_printed_range_is_rounded_inwards():
    points = [{"value": 0}, {"value": 1}]
    holds = {"first_holds": [0.1231, 0.4569], "act_now_holds": [0.3001, 0.3004]}

    assert sweep_sentences({"points": points, "current": 0.3002} | holds) == [
        "First place holds from 0.124 to 0.456.",
        "The “act now” list holds from 0.3002 to 0.3002.",
    ]


def test_the_verdict_sorts_the_firm_from_the_doubtful(analyse):
    people = rated(
        [GRAVE] * 3,
        [(6, 6, 6)] * 3,  # 0.579, just inside the threshold
        [GRAVE, GRAVE, (2, 2, 2)],  # 0.605: one voice keeps it outside
        [SLIGHT] * 3,
        [None, GRAVE, None],
        [None] * 3,
    )

    for kind in Analysis.Kind:
        analyse(people, kind)

    verdict = verdict_of(people)
    assert refs(verdict.urgent) == ["1", "5"]
    assert refs(verdict.borderline) == ["2", "3"]
    assert refs(verdict.one_person) == ["5", "3"]
    assert verdict.missing == []
    assert summary_sentences(summary(people))[:3] == [
        "2 failure modes are “act now” under every assumption tried: 1, 5.",
        "2 failure modes are borderline, and could fall on either side of the threshold: 2, 3.",
        "The priority of 2 failure modes depends on one person: 5, 3.",
    ]


def test_a_sole_rater_is_still_told_what_is_urgent(analyse):
    people = rated([GRAVE], [SLIGHT])

    finding = analyse(people, "members")

    assert refs(verdict_of(people).urgent) == ["1"]
    assert answer_sentences(finding.analysis, finding.result) == [
        "Only one person has rated, so every priority rests on their judgement."
    ]


def test_an_unrated_failure_mode_gets_no_share_that_could_pass_for_safe(analyse):
    last = analyse(rated([None], [GRAVE]), "simulation").result["failure_modes"][-1]

    assert last["ref"] == "1"
    assert [last[key] for key in ("rank", "p50", "top_share", "act_now_share")] == [None] * 4


def test_the_verdict_answers_only_what_was_asked(analyse, mill):
    analyse(mill, "members", method="rpn1")
    assert verdict_of(mill) is None

    analyse(mill, "scenarios")

    assert verdict_of(mill).missing == ["sweeps", "members", "simulation"]
    assert not any("one person" in sentence for sentence in summary_sentences(summary(mill)))


def test_a_changed_rating_outdates_an_analysis_and_drops_it_from_the_record(analyse, mill):
    analyse(mill, "members")

    change_a_rating(mill)

    assert verdict_of(mill).outdated
    assert summary(mill) is None
    analyse(mill, "scenarios")
    assert [analysis.kind for analysis in verdict_of(mill).analyses] == ["scenarios"]


def test_planning_an_action_leaves_an_analysis_current_but_dropping_one_does_not(analyse, mill):
    analyse(mill, "members")

    mill.update(mill.action("15"), status="in_progress")
    analyse(mill, "scenarios")

    assert [analysis["kind"] for analysis in summary(mill)["analyses"]] == ["scenarios", "members"]
    mill.update(mill.action("15"), status="dropped", drop_reason="The solvent is gone.")
    assert verdict_of(mill).outdated


def test_a_new_scenario_outdates_only_the_scenarios(analyse, mill):
    analyse(mill, "scenarios")
    analyse(mill, "members")

    services.add_scenario(mill.facilitator, mill.pk, "Even", {"O": 1, "S": 1, "D": 1})

    analyses = selectors.list_analyses(mill.facilitator, mill.pk)
    assert {a.kind: a.outdated for a in analyses} == {"scenarios": True, "members": False}


def test_an_anonymous_project_shows_no_single_members_effect(analyse):
    rows = [[GRAVE, (3, 3, 3), (6, 6, 6)], [(2, 2, 2), GRAVE, (7, 7, 7)], [GRAVE, SLIGHT, GRAVE]]
    seen = []
    for people in (rated(*rows), rated(*(row[::-1] for row in rows))):
        analysis = analyse(people, "members").analysis
        Project.objects.filter(pk=people.project.pk).update(anonymous=True)  # after the run
        result = selectors.get_analysis(people.facilitator, people.project.pk, analysis.pk).result
        assert "M1" not in json.dumps([result, summary(people)])
        assert result["members"] == []
        seen.append(result["tipped"])

    assert seen[0] == seen[1]


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (0.004, "<1%"), (0.07, "7%"), (0.101, "11%"), (0.899, "89%"), (0.999, ">99%")],
)
def test_a_share_never_looks_surer_than_it_is(share, text):
    assert percent(share) == text


def test_a_long_list_is_cut_short_and_counted():
    assert listed(["a", "b", "c"], most=2) == "a, b and 1 more"
    assert listed(["a"], total=9) == "a and 8 more"
