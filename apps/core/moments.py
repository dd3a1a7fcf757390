"""Moments in the reader's time zone, which the browser names in a cookie (static/js/zone.js).

The zone is never activated: "today", and so what is overdue, is the same for everyone.
"""

from collections.abc import Callable
from contextvars import ContextVar
from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from django import template
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.formats import date_format

COOKIE = "time_zone"

register = template.Library()
_readers_zone: ContextVar[ZoneInfo | None] = ContextVar("readers_zone", default=None)
_known_zones = cache(available_timezones)


class ReadersZoneMiddleware:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        name = "" if request.path.startswith("/api/") else request.COOKIES.get(COOKIE)
        token = _readers_zone.set(ZoneInfo(name) if name and name in _known_zones() else None)
        try:
            return self.get_response(request)
        finally:
            _readers_zone.reset(token)


@register.filter
def moment(when: datetime | None, pattern: str = "DATETIME_FORMAT") -> str:
    """Its day and time. With no reader's zone, as in a job, the installation's holds."""
    return date_format(_local(when), pattern) if when else ""


@register.filter
def moment_with_zone(when: datetime | None) -> str:
    """For a signature, whose day may differ from the one in the report."""
    return f"{moment(when)} ({_local(when).tzinfo})" if when else ""


def _local(when: datetime) -> datetime:
    try:
        return timezone.localtime(when, _readers_zone.get())
    except OverflowError:  # a study file can state the calendar's first or last day
        return when
