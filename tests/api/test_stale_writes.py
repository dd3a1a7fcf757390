from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from apps.core.models import Change
from apps.projects.models import Rating
from tests.api.tools import Caller, levels


def test_a_stale_write_changes_nothing(api):
    seen = {"If-Match": api.facilitator.send("get_failure_mode")["ETag"]}
    first = api.facilitator.send("update_failure_mode", {"name": "First"}, headers=seen)
    stale = (412, "stale", None)
    assert api.facilitator.refused("update_failure_mode", {"name": "Second"}, headers=seen) == stale
    assert api.facilitator.refused("delete_failure_mode", headers=seen) == stale

    present = api.facilitator.send("get_failure_mode")
    assert (present.json()["name"], present["ETag"]) == ("First", first["ETag"])
    api.facilitator.delete_failure_mode(headers={"If-Match": f'"other", W/{first["ETag"]}'})


def test_a_condition_that_cannot_be_checked_is_not_passed_over(api):
    assert api.facilitator.refused("start_rating", headers={"If-Match": '"x"'})[0] == 412
    assert api.facilitator.refused("update_project", {}, headers={"If-Match": "unquoted"})[0] == 412
    assert api.facilitator.refused("get_project", headers={"If-Match": '"x"'})[1] == "stale"


def test_polling_gets_304_until_something_changes(api):
    seen = {"If-None-Match": api.viewer.send("get_progress")["ETag"]}
    assert api.viewer.send("get_progress", headers=seen).status_code == 304
    api.facilitator.start_rating()
    assert api.viewer.send("get_progress", headers=seen).json()["round"] == 1


def test_other_peoples_ratings_do_not_make_a_write_stale(api):
    api.facilitator.start_rating()
    seen = {"If-Match": api.facilitator.send("get_project")["ETag"]}
    api.member.set_my_rating(levels(1, 2, 3))
    assert api.facilitator.update_project({"site": "Hall 2"}, headers=seen)["site"] == "Hall 2"


def test_repeating_a_rating_saves_it_once(api):
    api.facilitator.start_rating()
    first = api.member.set_my_rating(levels(4, 9, 5, note="Seen once", round=1))
    logged = Change.objects.count()
    assert api.member.set_my_rating(levels(4, 9, 5, note="Seen once", round=1)) == first
    assert (Rating.objects.count(), Change.objects.count()) == (1, logged)

    api.facilitator.reveal_round(round_number=1)
    api.facilitator.open_round({})
    assert api.member.refused("set_my_rating", levels(4, 9, 5, round=1))[1] == "stale_round"


@pytest.mark.django_db(transaction=True)
def test_of_several_writers_with_one_etag_only_one_wins(api, team):
    seen = {"If-Match": api.facilitator.send("get_failure_mode")["ETag"]}
    callers = [Caller(team.facilitator, **api.facilitator.ids) for _ in range(6)]
    together = Barrier(len(callers))

    def write(number):
        together.wait()
        try:
            return callers[number].send("update_failure_mode", {"name": str(number)}, headers=seen)
        finally:
            connection.close()

    with ThreadPoolExecutor(len(callers)) as pool:
        statuses = [reply.status_code for reply in pool.map(write, range(len(callers)))]
    assert sorted(statuses) == [200, *[412] * 5]
    assert api.viewer.get_failure_mode()["name"] == str(statuses.index(200))
