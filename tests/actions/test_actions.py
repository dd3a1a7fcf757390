from datetime import date

import pytest

from apps.actions import selectors, services
from apps.actions.models import Acceptance, Action
from apps.actions.models.queries import raters_awaited
from apps.actions.plan import get_plan
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid, NotFound
from tests import factories
from tests.actions.tools import add, in_days


def update(team, action, user=None, **fields):
    return services.update_action(user or team.facilitator, team.project.pk, action.pk, **fields)


def test_members_add_actions_and_a_double_click_adds_one(team):
    assert add(team, team.member, due_on="2040-01-01") == add(team, due_on=date(2040, 1, 1))
    assert Action.objects.count() == 1
    for user, refusal in [(team.viewer, Forbidden), (team.outsider, NotFound)]:
        with pytest.raises(refusal):
            add(team, user)


def test_a_failure_mode_takes_a_limited_number_of_actions(team, monkeypatch):
    monkeypatch.setattr(limits, "ACTIONS_PER_FAILURE_MODE", 1)
    add(team)
    with pytest.raises(Invalid, match="at most 1"):
        add(team, text="Another")


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"text": " "}, "text"),
        ({"text": "a\x00"}, "text"),
        ({"text": ["a"]}, "text"),
        ({"notes": "x" * 20_001}, "notes"),
        ({"control": "hope"}, "control"),
        ({"status": "finished"}, "status"),
        ({"status": "dropped"}, "drop_reason"),
        ({"drop_reason": "Too costly"}, "drop_reason"),
        ({"due_on": "2030-02-30"}, "due_on"),
        ({"due_on": 7}, "due_on"),
        ({"due_on": "2030-01-01", "start_on": "2030-01-02"}, "due_on"),
        ({"done_on": "2020-01-01"}, "done_on"),
        ({"done_on": "9999-01-01", "status": "done"}, "done_on"),
        ({"check_every_days": 0}, "check_every_days"),
        ({"check_every_days": 10**30}, "check_every_days"),
        ({"check_every_days": float("nan")}, "check_every_days"),
        ({"owner": True}, "owner"),
        ({"owner": 10**30}, "owner"),
        ({"rerating": "revealed"}, "rerating"),
    ],
)
def test_bad_input_is_refused_by_name(team, fields, place):
    with pytest.raises(Invalid) as refusal:
        add(team, **fields)
    assert refusal.value.place == place
    assert not Action.objects.exists()


def test_another_projects_rows_are_refused(team):
    other = factories.make_team()
    with pytest.raises(Invalid, match="this project's team"):
        add(team, owner=other.seat(other.member).pk)
    with pytest.raises(NotFound):
        update(team, add(other), status="done")


def test_the_owner_is_a_member_or_a_name(team):
    action, seat = add(team), team.seat(team.member)
    assert update(team, action, owner_name="The contractor").owner is None
    assert update(team, action, owner=seat).owner_name == ""
    with pytest.raises(Invalid, match="not both"):
        add(team, owner=seat, owner_name="Someone")


def test_an_owner_reports_progress_but_neither_plans_verifies_nor_drops(team):
    action = add(team, owner=team.seat(team.viewer))
    assert update(team, action, team.viewer, status="done", notes="Fitted").notes == "Fitted"
    for user, fields in [
        (team.viewer, {"due_on": in_days(9)}),
        (team.viewer, {"status": "verified"}),
        (team.viewer, {"status": "dropped", "drop_reason": "No time"}),
        (team.member, {"notes": "Not mine"}),
    ]:
        with pytest.raises(Forbidden):
            update(team, action, user, **fields)
    update(team, action, status="verified")
    with pytest.raises(Forbidden):
        update(team, action, team.viewer, status="open")


def test_done_asks_for_ratings_and_starts_the_checks(team):
    action = update(team, add(team, check_every_days=30), status="done")
    assert (action.done_on, action.next_check_on) == (in_days(0), in_days(30))
    assert action.rerating == "open"
    assert raters_awaited(action).count() == 3

    action = update(team, action, status="in_progress")
    assert (action.done_on, action.rerating) == (None, "")


def test_a_check_is_noted_once_and_moves_the_next_one(team):
    action = add(team, check_every_days=7, next_check_on=in_days(-1))
    assert action.check_is_overdue
    for _click in range(2):
        action = services.record_check(team.facilitator, team.project.pk, action.pk, note="Holds")
    assert action.next_check_on == in_days(7)
    assert action.notes.count("Holds") == 1


def test_due_today_is_not_yet_overdue(team):
    late, today, _later = (add(team, due_on=in_days(days)) for days in (-1, 0, 8))
    add(team, due_on=in_days(-1), status="done")
    assert list(selectors.overdue(Action.objects.all())) == [late]
    assert list(selectors.due_soon(Action.objects.all())) == [today]


def test_an_action_with_evidence_is_dropped_not_deleted(team):
    action, project_id = add(team), team.project.pk
    with pytest.raises(Forbidden):
        services.add_evidence(team.teammate, project_id, action.pk, factories.photo_bytes())
    with pytest.raises(Invalid):
        services.add_evidence(team.member, project_id, action.pk, b"no photo")
    photo = services.add_evidence(team.member, project_id, action.pk, factories.photo_bytes())
    with pytest.raises(Conflict, match="Drop it instead"):
        services.delete_action(team.facilitator, project_id, action.pk)

    services.remove_evidence(team.member, project_id, action.pk, photo.pk)
    services.delete_action(team.facilitator, project_id, action.pk)
    assert not Action.objects.exists()


def test_accepting_a_risk_records_who_why_and_until_when(team):
    def accept(user, **fields):
        fields = {"reason": "The line closes in May", "until": in_days(90)} | fields
        return services.accept_risk(user, team.project.pk, team.failure_modes[0].pk, **fields)

    with pytest.raises(Forbidden):
        accept(team.member)
    for fields in ({"until": in_days(-1)}, {"until": None}, {"until": 3}, {"reason": " "}):
        with pytest.raises(Invalid) as refusal:
            accept(team.facilitator, **fields)
        assert refusal.value.place in fields

    acceptance = accept(team.facilitator)
    assert accept(team.facilitator) == acceptance
    assert acceptance.accepted_by == team.seat(team.facilitator).name
    assert get_plan(team.viewer, team.project.pk).hazards[0].acceptance == acceptance
    services.withdraw_acceptance(team.facilitator, team.project.pk, acceptance.pk)
    assert not Acceptance.objects.exists()
