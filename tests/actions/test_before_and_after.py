import pytest

from apps.actions import services
from apps.actions.charts import risk_fall
from apps.actions.plan import get_plan
from apps.core.errors import Conflict
from apps.rating.selectors import waiting_for
from tests import factories
from tests.actions.tools import in_days
from tests.yarn_mill import AFTER_46, make_mill

STILL_BAD = [(7, 8, 7)] * 3


def plan(mill):
    return get_plan(mill.employer, mill.pk)


def hazard(mill, ref):
    return next(one for one in plan(mill).hazards if one.failure_mode.ref == ref)


def test_the_plan_is_in_rpn3_order_and_has_no_scores_while_blind(mill):
    scores = [one.result["scores"]["rpn3"] for one in plan(mill).hazards]
    assert (len(scores), scores) == (50, sorted(scores))

    factories.set_stage(mill.project, "rating")
    blind = plan(mill).hazards
    assert [one.failure_mode.ref for one in blind[:3]] == ["1", "2", "3"]
    assert not any(one.result or any(step.scores for step in one.steps) for one in blind)


def test_yarn_mill_46_goes_from_0_4802_to_0_9180_even_after_approval(mill):
    mill.approve()
    mill.finish_and_rate(mill.action("46"))
    tank = hazard(mill, "46")
    assert tank.result["scores"]["rpn1"] == pytest.approx(0.4802, abs=5e-5)
    assert tank.after["rpn1_after"] == pytest.approx(0.9180, abs=5e-5)
    assert not tank.is_urgent
    assert [
        moment.urgent for moment in risk_fall(plan(mill), mill.project.worded_model).moments
    ] == [21, 20]


def test_no_score_shows_until_all_have_rated_or_the_facilitator_reveals(mill):
    action = mill.action("46")
    mill.update(action, status="done")
    with pytest.raises(Conflict, match="Nobody has rated"):
        services.reveal_rerating(mill.facilitator, mill.pk, action.pk)
    mill.finish_and_rate(action, AFTER_46[:2])
    assert hazard(mill, "46").after is None
    assert risk_fall(plan(mill), mill.project.worded_model) is None

    services.reveal_rerating(mill.facilitator, mill.pk, action.pk)
    assert hazard(mill, "46").after["priority_after"] == "planned"
    services.open_rerating(mill.facilitator, mill.pk, action.pk)
    assert hazard(mill, "46").after is None


@pytest.mark.parametrize(
    "fields", [{"status": "in_progress"}, {"status": "dropped", "drop_reason": "Taken out again"}]
)
def test_a_measure_that_is_not_in_place_lowers_no_risk(mill, fields):
    action = mill.action("46")
    mill.finish_and_rate(action)
    mill.update(action, **fields)
    assert hazard(mill, "46").is_urgent
    assert action.ratings_after.count() == 3


def test_still_act_now_needs_another_action_or_an_acceptance(mill):
    tank, until = mill.failure_mode("46"), in_days(0)
    mill.finish_and_rate(mill.action("46"), STILL_BAD)
    assert [one.failure_mode for one in plan(mill).showing("undecided")] == [tank]

    accepted = services.accept_risk(mill.employer, mill.pk, tank.pk, reason="Closing", until=until)
    assert not hazard(mill, "46").needs_decision
    services.withdraw_acceptance(mill.employer, mill.pk, accepted.pk)
    services.add_action(mill.facilitator, mill.pk, tank.pk, text="Move the tank outdoors")
    assert not hazard(mill, "46").needs_decision


def test_the_latest_rating_counts_even_if_it_is_worse(mill):
    second = services.add_action(mill.facilitator, mill.pk, mill.failure_mode("46").pk, text="Vent")
    mill.finish_and_rate(second, done_on=in_days(-7))
    mill.finish_and_rate(mill.action("46"), STILL_BAD)
    assert hazard(mill, "46").needs_decision
    assert [
        moment.urgent for moment in risk_fall(plan(mill), mill.project.worded_model).moments
    ] == [21, 20, 21]


def test_a_forecast_lowers_no_risk_and_done_asks_everyone_anew(db):
    study = factories.case("yarn-mill")
    forecast = {f"DM{number}": {"O": 1, "S": 1, "D": 1} for number in (1, 2, 3)}
    study["failure_modes"][45]["actions"][0]["ratings_after"] = forecast
    mill = make_mill(**study)
    assert hazard(mill, "46").steps[0].is_forecast
    assert hazard(mill, "46").is_urgent

    mill.finish_and_rate(mill.action("46"), AFTER_46[:2])
    assert hazard(mill, "46").after is None
    assert [len(waiting_for(user)) for user in mill.raters] == [0, 0, 1]
    mill.finish_and_rate(mill.action("46"))
    assert hazard(mill, "46").after["rpn1_after"] == pytest.approx(0.9180, abs=5e-5)
