"""An acceptance is given for a standing, and who is told when a standing gets worse."""

import pytest
from django.urls import reverse

from apps.actions.plan import get_plan
from apps.approvals.services import update_record
from apps.core.errors import Conflict
from apps.exchange.selectors import export_study
from apps.exchange.services import import_study
from apps.projects.services.members import update_member
from apps.rating.services import open_round
from apps.reminders.selectors import list_reminders
from apps.reminders.services import refresh_reminders
from apps.reports.orders import Order, fulfil
from tests.actions.tools import in_days
from tests.api.tools import Caller
from tests.forms import form_in, open_form
from tests.reports.reading import records, workbook_of
from tests.results.pages import text_of

SIXES, WORST = [(6, 6, 6)] * 3, [(10, 10, 10)] * 3


@pytest.fixture
def accepted(mill):
    mill.rate_in_a_round("2", SIXES)
    mill.accept("2")
    return mill


def inbox(user):
    refresh_reminders()
    return [(str(each.get_kind_display()), str(each)[:2]) for each in list_reminders(user)]


@pytest.mark.parametrize(
    ("ratings", "holds"),
    [
        (SIXES, True),
        ([(5, 6, 6)] * 3, True),
        ([(1, 1, 7)] * 3, False),
        ([(6, 1, 6), (6, 9, 6), (6, 1, 6)], False),
        (WORST, False),
    ],
    ids=["the same", "lower", "one value higher", "newly flagged", "worst"],
)
@pytest.mark.parametrize("by", ["round", "action"])
def test_it_lapses_when_any_team_value_is_higher_or_it_is_flagged(accepted, ratings, holds, by):
    if by == "round":
        accepted.rate_in_a_round("2", ratings)
    else:
        accepted.finish_and_rate(accepted.action("2"), ratings)
    hazard = accepted.hazard("2")
    assert (hazard.acceptance is not None, hazard.needs_decision) == (holds, not holds)


def test_a_lapse_shows_everywhere_and_lasts(accepted, client_of):
    mill = accepted
    mill.rate_in_a_round("2", WORST)
    assert inbox(mill.facilitator) == [("Acceptance has lapsed", "2 ")]
    mill.approve()
    sheet = workbook_of(fulfil(mill.pk, Order("xlsx", 1)).content)["Accepted risks"]
    assert [row["Status"] for row in records(sheet)] == ["Lapsed: the risk has grown"]
    twin = import_study(mill.facilitator, export_study(mill.facilitator, mill.pk))
    assert not any(each.acceptance for each in get_plan(mill.facilitator, twin.pk).hazards)

    mill.reopen()
    mill.rate_in_a_round("2", SIXES)
    open_round(mill.facilitator, mill.pk)
    assert mill.hazard("2").acceptance is None
    (listed,) = Caller(mill.employer, project_id=mill.pk).list_acceptances()["results"]
    assert listed["has_lapsed"]
    address = reverse("actions:accept_risk", args=[mill.pk, listed["failure_mode"]])
    assert "In force" not in client_of(mill.facilitator).get(address).text


@pytest.mark.parametrize("decision", ["accept", "add_action"])
def test_a_new_acceptance_or_a_new_action_answers_a_lapse(accepted, decision):
    accepted.rate_in_a_round("2", WORST)
    getattr(accepted, decision)("2", "Minor harm")
    assert not accepted.hazard("2").needs_decision


def test_a_lapsed_acceptance_does_not_let_a_flagged_hazard_be_approved(accepted):
    accepted.update(accepted.action("2"), status="dropped", drop_reason="Accepted instead")
    accepted.rate_in_a_round("2", WORST)
    with pytest.raises(Conflict, match="flagged failure mode needs"):
        accepted.approve()


def test_a_page_left_open_accepts_no_risk_that_it_did_not_show(mill, client_of):
    pk = mill.failure_mode("2").pk
    address = reverse("actions:accept_risk", args=[mill.pk, pk])
    form = open_form(client_of(mill.facilitator), address, "reason")
    seen = mill.hazard("2").today["score"]
    mill.rate_in_a_round("2", WORST)

    typed = {"reason": "Minor harm", "until": in_days(9)}
    refused = form.send(typed)
    assert "This risk has changed since you read it" in text_of(refused.text)
    body = {"failure_mode": pk, "reason": "Minor harm", "until": str(in_days(9)), "score": seen}
    api = Caller(mill.facilitator, project_id=mill.pk)
    assert api.refused("accept_risk", body) == (409, "stale", "score")
    assert mill.hazard("2").acceptance is None
    form_in(refused, "reason").send()
    assert mill.hazard("2").acceptance.reason == "Minor harm"


@pytest.mark.parametrize(
    ("ratings", "kind"), [((7, 8, 7), "Act now"), ((1, 9, 1), "Flagged for grave harm")]
)
def test_facilitators_hear_of_a_hazard_that_has_become_grave(mill, ratings, kind):
    assert inbox(mill.facilitator) == []
    mill.rate_in_a_round("2", [ratings] * 3)
    assert (inbox(mill.facilitator), inbox(mill.raters[0])) == ([(kind, "2 ")], [])
    mill.accept("2")
    assert inbox(mill.facilitator) == []


def test_approvers_hear_that_they_are_named_and_that_their_approval_has_lapsed(mill):
    def kinds(user):
        return [kind for kind, _subject in inbox(user)]

    second = mill.raters[0]
    update_member(mill.facilitator, mill.pk, mill.seat(second).pk, approver=True)
    assert kinds(second) == kinds(mill.employer) == ["You are named as an approver"]
    mill.approve()
    assert kinds(mill.employer) == []
    update_record(mill.facilitator, mill.pk, employer="Another company")
    assert kinds(mill.employer) == ["Your approval has lapsed"]
