"""The reminders that the next days will bring and take away, so that midnight costs no rework.

They are stored only when their day has come: a newer reminder has a higher id.
"""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import Any

from apps.reminders.occasions import Identity, Occasions, Wanted, reminders_for

DAYS_AHEAD = 14

Ahead = dict[str, dict[str, list[Any]]]
"""By day: under "come" each as a `Wanted`, and under "go" each as an `Identity`."""


def look_ahead(occasions: Occasions, today: date) -> dict[int, Ahead]:
    """By project."""
    found: dict[int, Ahead] = defaultdict(lambda: defaultdict(lambda: {"come": [], "go": []}))
    before = reminders_for(occasions.dated(today), today)
    for day in (today + timedelta(days=n + 1) for n in range(DAYS_AHEAD)):
        after = reminders_for(occasions.dated(day), day)
        for identity, reminder in after.items():
            if identity not in before:
                found[reminder.project][day.isoformat()]["come"].append(reminder)
        for identity in before.keys() - after.keys():
            found[before[identity].project][day.isoformat()]["go"].append(identity)
        before = after
    return found


def changes_between(
    kept: Iterable[tuple[date, Ahead]], today: date
) -> tuple[list[Wanted], list[Identity]]:
    """What comes and what goes, in all, after each one's day and up to today."""
    latest: dict[Identity, Wanted | None] = {}
    for since, ahead in kept:
        for n in range((today - since).days):
            if changes := ahead.get((since + timedelta(days=n + 1)).isoformat()):
                latest.update(((user, key), None) for user, key in changes["go"])
                latest.update(((row[0], row[1]), Wanted(*row)) for row in changes["come"])
    come = [reminder for reminder in latest.values() if reminder]
    return come, [identity for identity, reminder in latest.items() if reminder is None]
