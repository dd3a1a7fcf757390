"""The risk today: which judgement stands, and what an action is measured against."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.actions import services as actions
from apps.actions.plan import get_plan
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.services.members import end_access, update_member
from apps.projects.services.projects import create_project
from apps.projects.services.worksheet import add_failure_mode
from apps.rating.services import open_round, reveal, save_after_rating, save_ratings
from apps.reports.orders import Order, fulfil
from apps.results.selectors import get_result
from apps.sensitivity.selectors import get_verdict
from apps.sensitivity.services import start_analysis
from tests import factories
from tests.actions.tools import in_days
from tests.api.tools import Caller
from tests.reports.reading import records, workbook_of
from tests.results.pages import text_of
from tests.yarn_mill import AFTER_46, make_mill

GOOD, BAD, WORST = [(2, 3, 2)] * 3, [(7, 7, 7)] * 3, [(10, 10, 10)] * 3


def page(client_of, mill, name, *args):
    return text_of(client_of(mill.facilitator).get(reverse(name, args=[mill.pk, *args])).text)


def own_ratings(ref, plus=0):
    mode = next(m for m in factories.case("yarn-mill")["failure_modes"] if m["ref"] == ref)
    return [[min(each[f] + plus, 10) for f in "OSD"] for each in mode["ratings"].values()]


def standings(user, project):
    return {h.failure_mode.ref: h.today for h in get_plan(user, project.pk).hazards}


@pytest.fixture
def after_an_accident(mill):
    mill.finish_and_rate(mill.action("15"), GOOD)
    mill.approve()
    mill.reopen()
    mill.rate_in_a_round("15", BAD)
    return mill


def test_a_round_after_an_accident_beats_the_earlier_action(after_an_accident, client_of):
    mill = after_an_accident
    hazard = mill.hazard("15")
    assert hazard.today["score"] == hazard.result["scores"]["rpn3"]
    assert (hazard.is_urgent, hazard.needs_decision, hazard.after) == (True, True, None)
    assert "Brought down" not in page(client_of, mill, "results:ranking")
    assert f"Still “act now”: 21 15 {hazard.failure_mode.name}" in page(
        client_of, mill, "workspace:project"
    )
    row = Caller(mill.facilitator, project_id=mill.pk).list_action_plan()["results"][0]
    assert (row["today"]["band"], row["today"]["priority"]) == ("act_now", "act_now")


def test_the_approved_revision_keeps_what_it_froze(after_an_accident):
    def priority(order):
        sheet = workbook_of(fulfil(after_an_accident.pk, order).content)["Action plan"]
        return next(row for row in records(sheet) if row["No."] == "15")["Priority today"]

    assert (priority(Order("xlsx", 1)), priority(Order("xlsx"))) == ("Planned", "Act now")


def without_moments(value, keys):
    if isinstance(value, dict):
        return {key: without_moments(each, keys) for key, each in value.items() if key not in keys}
    return [without_moments(each, keys) for each in value] if isinstance(value, list) else value


@pytest.mark.parametrize("undated", [(), ("actions",), ("actions", "rounds")])
def test_a_later_revisions_round_wins_in_a_file_with_or_without_moments(after_an_accident, undated):
    mill = after_an_accident
    study = export_study(mill.facilitator, mill.pk)
    assert study["version"] == 1
    for part in ("failure_modes", "rounds")[: len(undated)]:
        study[part] = without_moments(study[part], ("finished_at", "revealed_at"))
    twin = import_study(mill.facilitator, study)
    assert standings(mill.facilitator, twin) == standings(mill.facilitator, mill.project)


def test_a_later_round_never_rewrites_before_or_after(mill):
    mill.finish_and_rate(mill.action("15"), GOOD)
    scores = mill.hazard("15").steps[0].scores
    assert scores["before"]["score"] == pytest.approx(0.4700, abs=5e-5)
    mill.rate_in_a_round("15", WORST)  # which also stretches the grey bounds
    later = mill.hazard("15").steps[0].scores
    assert (later["before"], later["after"]) == (scores["before"], scores["after"])


def test_every_page_gives_a_second_action_the_same_before(mill, client_of):
    action = mill.add_action("15", "Fit a guard")
    mill.finish_and_rate(action, GOOD)
    assert "(RPN3)0.4700" in page(client_of, mill, "actions:action", action.pk)
    assert "RPN3 0.4700 →" in page(client_of, mill, "actions:action_plan")
    sheet = workbook_of(fulfil(mill.pk, Order("xlsx")).content)["Action plan"]
    row = next(row for row in records(sheet) if row["Action"] == "Fit a guard")
    assert row["RPN3 before"] == pytest.approx(0.4700, abs=5e-5)


@pytest.mark.parametrize(("plus", "change"), [(0, "same"), (1, "worse")])
def test_ratings_that_are_no_better_give_no_milder_priority(mill, client_of, plus, change):
    before = mill.hazard("41").today
    mill.finish_and_rate(mill.add_action("41", "Put up a sign"), own_ratings("41", plus))
    today = mill.hazard("41").today
    assert (before["priority"], today["priority"], today["change"]) == (
        "act_now",
        "act_now",
        change,
    )
    assert (today["score"] == pytest.approx(before["score"])) is (plus == 0)
    assert "Brought down" not in page(client_of, mill, "results:ranking")


def test_of_two_actions_on_one_day_the_one_rated_last_counts(mill):
    first, second = mill.action("46"), mill.add_action("46", "Vent the room")
    mill.finish_and_rate(second, GOOD)
    good = mill.hazard("46").today
    mill.finish_and_rate(first, BAD)
    hazard = mill.hazard("46")
    assert hazard.is_urgent
    assert hazard.after["id"] == first.pk
    assert hazard.after["before"]["score"] == good["score"]
    twin = import_study(mill.facilitator, export_study(mill.facilitator, mill.pk))
    assert standings(mill.facilitator, twin)["46"] == hazard.today


def test_a_clock_that_is_set_back_changes_no_order(mill, monkeypatch):
    mill.finish_and_rate(mill.action("46"), GOOD)
    earlier = timezone.now() - timedelta(hours=3)
    monkeypatch.setattr(timezone, "now", lambda: earlier)
    mill.rate_in_a_round("46", BAD)
    assert mill.hazard("46").is_urgent


def test_a_round_in_which_nobody_rated_it_judges_nothing(mill):
    mill.finish_and_rate(mill.action("2"), WORST)
    open_round(mill.facilitator, mill.pk)
    reveal(mill.facilitator, mill.pk)
    assert mill.hazard("2").today["after_action"]


def test_grave_ratings_after_an_action_raise_the_flag(mill):
    mill.finish_and_rate(mill.action("2"), [(1, 10, 1)] * 3)
    hazard = mill.hazard("2")
    assert (hazard.is_urgent, hazard.is_flagged, hazard.needs_decision) == (False, True, True)


def test_asking_anew_keeps_the_standing_and_the_earlier_ratings(mill):
    action = mill.action("2")
    mill.finish_and_rate(action, BAD)
    standing = mill.hazard("2").today
    actions.open_rerating(mill.facilitator, mill.pk, action.pk)
    save_after_rating(mill.raters[0], mill.pk, action.pk, {"O": 1, "S": 1, "D": 1})
    assert mill.hazard("2").today == standing
    mill.finish_and_rate(action, GOOD)
    assert not mill.hazard("2").is_urgent
    study = export_study(mill.facilitator, mill.pk)
    (earlier,) = study["failure_modes"][1]["actions"][0]["earlier_ratings_after"]
    assert (study["version"], earlier["ratings"]["DM1"]) == (2, {"O": 7, "S": 7, "D": 7})


@pytest.mark.parametrize(("answers", "raters", "after_action"), [(0, 3, False), (1, 1, True)])
def test_old_ratings_after_an_action_do_not_undo_a_later_round(mill, answers, raters, after_action):
    action = mill.action("46")
    mill.finish_and_rate(action, GOOD)
    mill.rate_in_a_round("46", BAD)
    actions.open_rerating(mill.facilitator, mill.pk, action.pk)
    mill.finish_and_rate(action, BAD[:answers])
    actions.reveal_rerating(mill.facilitator, mill.pk, action.pk)
    today = mill.hazard("46").today
    assert (today["priority"], today["raters"]) == ("act_now", raters)
    assert today["after_action"] is after_action


def test_an_unconfirmed_forecast_is_not_revealed_as_the_teams_view(db):
    study = factories.case("yarn-mill")
    forecast = {f"DM{number}": {"O": 1, "S": 1, "D": 1} for number in (1, 2, 3)}
    study["failure_modes"][45]["actions"][0]["ratings_after"] = forecast
    mill = make_mill(**study)
    mill.finish_and_rate(mill.action("46"), BAD[:1])
    actions.reveal_rerating(mill.facilitator, mill.pk, mill.action("46").pk)
    assert (mill.hazard("46").is_urgent, mill.hazard("46").today["raters"]) == (True, 1)
    assert mill.action("46").earlier_ratings_after.count() == 3


def test_a_standing_says_when_it_rests_on_part_of_the_team(mill, client_of):
    action = mill.action("46")
    mill.finish_and_rate(action, AFTER_46[:1])
    actions.reveal_rerating(mill.facilitator, mill.pk, action.pk)
    hazard = mill.failure_mode("46").pk
    for name, *args in [
        ("actions:action", action.pk),
        ("actions:action_plan",),
        ("results:ranking",),
        ("results:failure_mode", hazard),
        ("discussion:failure_mode", hazard),
    ]:
        assert "1 of 3 rated" in page(client_of, mill, name, *args), name
    sheet = workbook_of(fulfil(mill.pk, Order("xlsx")).content)["FMEA form"]
    assert "1 of 3 rated" in next(r for r in records(sheet) if r["No."] == "46")["Priority today"]

    mill.rate_in_a_round("46", BAD[:2])  # the third vote is from before the action
    assert "2 of 3 rated" in page(client_of, mill, "discussion:failure_mode", hazard)


def test_sensitivity_does_not_say_to_start_on_what_was_brought_down(mill, run_jobs):
    start_analysis(mill.facilitator, mill.pk, "members")
    run_jobs()
    assert "46" in [row["ref"] for row in get_verdict(mill.facilitator, mill.pk).urgent]
    mill.finish_and_rate(mill.action("46"), GOOD)
    mill.finish_and_rate(mill.action("2"), BAD)
    verdict = get_verdict(mill.facilitator, mill.pk)
    assert "46" not in [row["ref"] for row in verdict.urgent]
    again = [(row["ref"], row["act_now"]) for row in verdict.rated_again]
    assert again == [("2", True), ("46", False)]


def test_a_sole_rater_who_rates_anew_keeps_what_the_action_rested_on(db):
    user = factories.make_user()
    project = create_project(user, name="Workshop", grey_bounds="scale")
    pk = add_failure_mode(user, project.pk, name="Open pit").pk
    save_ratings(user, project.pk, {pk: {"O": 6, "S": 6, "D": 6}})
    first = standings(user, project)["1"]
    action = actions.add_action(user, project.pk, pk, text="Cover it", status="done")
    save_after_rating(user, project.pk, action.pk, {"O": 2, "S": 2, "D": 2})
    save_ratings(user, project.pk, {pk: {"note": "Near the door"}})
    assert standings(user, project)["1"]["after_action"]

    for factor in "OSD":
        save_ratings(user, project.pk, {pk: {factor: 8}})
    (hazard,) = get_plan(user, project.pk).hazards
    assert (hazard.is_urgent, hazard.steps[0].scores["before"]["score"]) == (True, first["score"])
    assert project.rounds.count() == 2


def test_work_entered_late_is_measured_against_the_standing_of_its_day(mill):
    first = mill.hazard("46").today["score"]
    mill.finish_and_rate(mill.action("46"), GOOD)
    mill.finish_and_rate(mill.add_action("46", "Vent"), GOOD, done_on=in_days(-7))
    assert mill.hazard("46").after["before"]["score"] == first


@pytest.mark.parametrize("how", ["access ended", "stops rating"])
def test_a_rerating_does_not_wait_for_someone_who_has_left(mill, how):
    newcomer = factories.make_member(mill.project, factories.make_user())
    mill.finish_and_rate(mill.action("46"), GOOD)
    assert mill.hazard("46").after is None
    if how == "access ended":
        end_access(mill.facilitator, mill.pk, newcomer.pk)
    else:
        update_member(mill.facilitator, mill.pk, newcomer.pk, rates=False)
    assert mill.hazard("46").after is not None
    mill.finish_and_rate(mill.action("15"), GOOD)
    assert mill.hazard("15").after is not None


def test_the_notice_names_a_standing_after_an_action_that_another_row_has_moved(mill):
    mill.finish_and_rate(mill.action("2"), [(5, 5, 5)] * 3)
    mill.finish_and_rate(mill.action("41"), BAD)
    assert mill.hazard("2").is_urgent
    mill.rate_in_a_round("3", WORST)
    moves = get_result(mill.facilitator, mill.pk, fresh=True)["crossings"]["moves"]
    moved = {each["ref"] for each in moves if each["score"] == "rpn3"}
    assert (mill.hazard("2").is_urgent, "2" in moved, "41" in moved) == (False, True, False)
