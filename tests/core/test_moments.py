from datetime import UTC, datetime

import pytest
from django.http import HttpResponse
from django.utils import timezone

from apps.core.moments import COOKIE, ReadersZoneMiddleware, moment, moment_with_zone

LATE = datetime(2030, 3, 1, 22, 30, tzinfo=UTC)


def read_in(rf, zone, write):
    rf.cookies[COOKIE] = zone
    return ReadersZoneMiddleware(lambda request: HttpResponse(write()))(rf.get("/")).text


def test_a_moment_is_in_the_readers_zone_for_that_request_alone(rf):
    shown = read_in(rf, "Asia/Tokyo", lambda: moment_with_zone(LATE))
    assert shown == "March 2, 2030, 7:30 a.m. (Asia/Tokyo)"
    assert moment(LATE) == "March 1, 2030, 10:30 p.m."


def test_the_day_stays_the_installations(rf):
    assert read_in(rf, "Asia/Tokyo", lambda: str(timezone.localdate(LATE))) == "2030-03-01"


@pytest.mark.parametrize("zone", ["", "Mars/Olympus", "Europe", "../zone.tab", "x" * 5000])
def test_a_bad_zone_gives_way_to_the_installations(rf, settings, zone):
    settings.TIME_ZONE = "Europe/Istanbul"
    assert read_in(rf, zone, lambda: moment(LATE)) == "March 2, 2030, 1:30 a.m."
