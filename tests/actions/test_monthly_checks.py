from datetime import date

import pytest
from django.utils import timezone

from apps.actions import services
from apps.core.errors import Invalid
from tests.actions.tools import add


@pytest.mark.parametrize(
    ("months", "due", "checks"),
    [
        (1, "2027-01-31", "2027-01-31>2027-02-28 2027-02-28>2027-03-31 2027-03-30>2027-04-30"),
        (1, "2028-01-30", "2028-01-30>2028-02-29 2028-02-29>2028-03-30"),
        (12, "2028-02-29", "2028-02-29>2029-02-28 2031-06-01>2032-02-29"),
        (3, "2027-01-15", "2027-09-01>2027-10-15"),  # late
        (1, "2027-01-31", "2027-02-25>2027-02-28 2027-02-25>2027-02-28"),  # sent twice
        (6, "2027-06-30", "2027-01-10>2027-06-30"),  # an extra check
    ],
)
def test_checks_keep_to_the_calendar(team, monkeypatch, months, due, checks):
    action = add(team, check_every_months=months, next_check_on=due)
    for pair in checks.split():
        today, following = map(date.fromisoformat, pair.split(">"))
        monkeypatch.setattr(timezone, "localdate", lambda *_args, day=today: day)
        services.record_check(team.member, team.project.pk, action.pk)
        action.refresh_from_db()
        assert action.next_check_on == following


def test_finishing_starts_the_calendar_and_a_typed_date_moves_it(team, monkeypatch):
    monkeypatch.setattr(timezone, "localdate", lambda *_args: date(2026, 1, 31))
    action = add(team, check_every_days=30)
    ids = team.facilitator, team.project.pk, action.pk
    action = services.update_action(*ids, check_every_months=1, status="done")
    assert action.check_every_days is None
    assert (action.next_check_on, action.check_day) == (date(2026, 2, 28), 31)
    services.update_action(*ids, next_check_on="2026-02-05")
    assert services.record_check(*ids).next_check_on == date(2026, 3, 5)
    with pytest.raises(Invalid, match="not both"):
        services.update_action(*ids, check_every_days=7, check_every_months=2)
