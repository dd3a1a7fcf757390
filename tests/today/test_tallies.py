"""What is kept for lists of many projects follows every edit, and the calendar."""

from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from apps.actions import services as actions
from apps.actions.hazards import CONCERNS
from apps.actions.models import Tally
from apps.actions.plan import get_plan
from apps.actions.tallies import tallies_of
from apps.backoffice.services import recalculate_project
from apps.projects.models import Project
from apps.rating.services import open_round
from apps.reminders import services as reminders
from apps.reminders.selectors import list_reminders
from tests.actions.tools import add, in_days
from tests.factories import make_member, make_user

WORST = [(10, 10, 10)] * 3


@pytest.fixture
def on_day(monkeypatch):
    start = timezone.now()
    return lambda day: monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days=day))


def counts(mill):
    """No job has run, so the stored result is behind. The plan is the reference."""
    (tally,) = tallies_of(Project.objects.filter(pk=mill.pk))
    hazards = get_plan(mill.facilitator, mill.pk).hazards
    assert tally.counts == {name: sum(map(test, hazards)) for name, test in CONCERNS.items()}
    return tally.counts


def inbox(user):
    reminders.refresh_reminders(user)
    return [str(each.get_kind_display()) for each in list_reminders(user)]


def test_a_tally_follows_ratings_acceptances_and_days(mill, on_day):
    for action in mill.failure_mode("2").actions.all():
        mill.update(action, status="dropped", drop_reason="Too dear")
    at_first = counts(mill)["undecided"]
    mill.rate_in_a_round("2", [(9, 9, 9)] * 3)
    assert counts(mill)["undecided"] == at_first + 1
    row = mill.failure_mode("2").pk
    actions.accept_risk(mill.facilitator, mill.pk, row, reason="Rare", until=in_days(5))
    for day, more in [(0, 0), (5, 0), (6, 1), (5, 0), (-1, 1), (0, 0)]:
        on_day(day)
        assert counts(mill)["undecided"] == at_first + more, day
    mill.rate_in_a_round("2", WORST)
    assert counts(mill)["undecided"] == at_first + 1
    assert Tally.objects.get().leading[0]["ref"] == "2"

    open_round(mill.facilitator, mill.pk)
    assert not tallies_of(Project.objects.all())


def test_scoring_again_in_the_admin_panel_counts_again(mill):
    right = counts(mill)
    Tally.objects.update(act_now=right["act_now"] + 1)
    recalculate_project(mill.facilitator, mill.pk)
    assert counts(mill) == right


def test_unchanged_projects_cost_no_result_and_no_write(mill, client_of):
    mill.facilitator.is_staff = mill.facilitator.is_superuser = True
    mill.facilitator.save()
    client = client_of(mill.facilitator)
    for address in (reverse("reminders:inbox"), "/api/v1/me/reminders/", "/admin/"):
        client.get(address)
        with CaptureQueriesContext(connection) as queries:
            assert client.get(address).status_code == 200
        statements = [query["sql"] for query in queries]
        assert all(sql.startswith("SELECT") and "results_result" not in sql for sql in statements)


def test_the_inbox_follows_edits_days_and_accounts_with_no_job(team, on_day):
    assert inbox(team.member) == []
    add(team, due_on=in_days(8))
    assert inbox(team.member) == ["Assigned to you"]
    on_day(1)
    assert (inbox(team.member), inbox(team.facilitator)) == (["Due soon", "Assigned to you"], [])
    team.member.is_active = False
    team.member.save()
    assert inbox(team.facilitator) == ["Due soon"]
    make_member(team.project, newcomer := make_user(), role="facilitator")
    assert inbox(newcomer) == ["Due soon"]


def test_a_slow_worker_cannot_leave_its_old_reminders_standing(team, monkeypatch):
    action = add(team)
    work_out = reminders.reminders_for

    def overtaken(*arguments):
        found = work_out(*arguments)
        monkeypatch.undo()
        actions.update_action(team.facilitator, team.project.pk, action.pk, owner=None)
        reminders.refresh_reminders()
        return found

    monkeypatch.setattr(reminders, "reminders_for", overtaken)
    reminders.refresh_reminders()
    assert inbox(team.member) == []
