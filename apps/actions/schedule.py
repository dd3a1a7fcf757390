"""When an action is checked next: so many days after the last check, or by the calendar."""

from calendar import monthrange
from datetime import date, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.actions.models import Action
from apps.core.errors import Invalid

DAYS, MONTHS = "check_every_days", "check_every_months"
HALF_A_MONTH = timedelta(days=15)


def after_check(action: Action, today: date) -> dict[str, Any]:
    """A late check does not shift the calendar, and one far ahead of its day is an extra one."""
    months, due = action.check_every_months, action.next_check_on
    if not months or not due:
        return _first(today, action.check_every_days, months)
    if due - today > HALF_A_MONTH * months:
        return {}
    day, ahead = max(due.day, action.check_day or 0), months
    while (following := _months_after(due, ahead, day))["next_check_on"] <= today:
        ahead += months
    return following


def following_from(action: Action, changes: dict[str, Any], *, finished: bool) -> dict[str, Any]:
    """What else these changes mean for the checks. One kind of period replaces the other."""
    if changes.get(DAYS) and changes.get(MONTHS):
        raise Invalid(_("Give days or months between checks, not both."), place=MONTHS)
    values: dict[str, Any] = {}
    if changes.get(DAYS):
        values = {MONTHS: None, "check_day": None}
    elif changes.get(MONTHS):
        values = {DAYS: None}
    if "next_check_on" in changes:
        values["check_day"] = None
    days, months, due = (
        (changes | values).get(name, getattr(action, name))
        for name in (DAYS, MONTHS, "next_check_on")
    )
    is_new_schedule = DAYS in changes or MONTHS in changes or not action.is_finished
    if finished and is_new_schedule and not due:
        values |= _first(timezone.localdate(), days, months)
    return values


def _first(today: date, days: int | None, months: int | None) -> dict[str, Any]:
    if months:
        return _months_after(today, months, today.day)
    return {"next_check_on": today + timedelta(days=days) if days else None, "check_day": None}


def _months_after(start: date, months: int, day: int) -> dict[str, Any]:
    year, month = divmod(start.year * 12 + start.month - 1 + months, 12)
    last = monthrange(year, month + 1)[1]
    return {
        "next_check_on": date(year, month + 1, min(day, last)),
        "check_day": day if day > last else None,
    }
