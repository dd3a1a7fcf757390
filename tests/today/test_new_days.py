"""What was worked out ahead for a day equals what that day gives afresh."""

from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.actions.hazards import CONCERNS, of_concern
from apps.actions.models import Acceptance, Action
from apps.actions.plan import get_plan
from apps.actions.tallies import LEADING, tallies_of
from apps.approvals.services import update_record
from apps.projects.models import Project
from apps.reminders.ahead import DAYS_AHEAD
from apps.reminders.models import Reminder, ReminderBasis
from apps.reminders.selectors import list_reminders
from apps.reminders.services import mark_read, refresh_reminders
from tests.actions.tools import in_days


@pytest.fixture
def on_day(monkeypatch):
    start = timezone.now()
    return lambda day: monkeypatch.setattr(timezone, "now", lambda: start + timedelta(days=day))


@pytest.fixture
def dated(mill):
    """Something comes due, runs out or begins on most of the next days."""

    def accept(ref, first, last):
        acceptances = Acceptance.objects.filter(pk=mill.accept(ref).pk)
        acceptances.update(accepted_on=in_days(first), until=in_days(last))

    for ref in "234":
        Action.objects.filter(failure_mode=mill.failure_mode(ref)).delete()
    mill.rate_in_a_round("2", [(9, 9, 9)] * 3)
    accept("2", -5, 2)
    accept("2", 5, 8)
    accept("3", 0, 20)
    mill.rate_in_a_round("3", [(10, 10, 10)] * 3)  # it lapses
    mill.rate_in_a_round("4", [(1, 1, 1)] * 3)
    accept("4", 0, 10)
    mill.rate_in_a_round("4", [(2, 2, 2)] * 3)  # only its lapse makes it of concern
    accept("5", 0, 17)
    owner = mill.seat(mill.raters[0])
    for ref, days in [("6", -3), ("7", 0), ("8", 9), ("9", 21)]:
        action = mill.add_action(ref, "Fit a guard")
        mill.update(action, owner=owner, due_on=in_days(days), next_check_on=in_days(days + 2))
    update_record(mill.facilitator, mill.pk, valid_until=in_days(63))
    return mill


def stored():
    fields = ("user", "key", "project", "kind", "day", "failure_mode", "action")
    return set(Reminder.objects.values_list(*fields))


def afresh():
    with transaction.atomic():
        Reminder.objects.all().delete()
        ReminderBasis.objects.all().delete()
        refresh_reminders()
        found = stored()
        transaction.set_rollback(True)
    return found


@pytest.mark.parametrize("days", [range(1, 23), [3, 12, 2, 16, 40]], ids=["daily", "in leaps"])
def test_reminders_and_tallies_are_those_of_the_day(dated, on_day, days):
    inboxes, counts = set(), set()
    for day in [0, *days]:
        on_day(day)
        refresh_reminders(dated.facilitator)
        assert stored() == afresh(), day
        [tally] = tallies_of(Project.objects.all())
        hazards = get_plan(dated.facilitator, dated.pk).hazards
        assert tally.counts == {name: sum(map(test, hazards)) for name, test in CONCERNS.items()}
        assert tally.leading == [each.result for each in of_concern(hazards)[:LEADING]], day
        inboxes.add(frozenset(stored()))
        counts.add(tally.undecided)
    assert len(inboxes) >= 6
    assert counts == {2, 3}


def test_a_new_day_reads_no_result_and_no_action(dated, on_day):
    refresh_reminders(dated.facilitator)
    tallies_of(Project.objects.all())
    with CaptureQueriesContext(connection) as queries:
        for day in (1, 3, 9):
            on_day(day)
            tallies_of(Project.objects.all())
            refresh_reminders(dated.facilitator)
        on_day(DAYS_AHEAD)
        refresh_reminders(dated.facilitator)
    assert not [q for q in queries if "results_result" in q["sql"] or "actions_action" in q["sql"]]


def test_what_midnight_brings_is_not_marked_read_by_yesterdays_page(dated, on_day):
    refresh_reminders(dated.facilitator)
    seen = set(list_reminders(dated.facilitator).values_list("pk", flat=True))
    on_day(1)
    refresh_reminders(dated.facilitator)
    mark_read(dated.facilitator, max(seen))
    unread = list_reminders(dated.facilitator).filter(is_read=False)
    assert [each.get_kind_display() for each in unread] == ["Overdue"]
