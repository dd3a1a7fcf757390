"""Requests at the same moment, on whichever database the suite runs on."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from threading import Barrier

import pytest
from django.db import connection
from django.urls import reverse

from apps.core.errors import Conflict
from apps.core.models import Change
from apps.projects.models import Project, Rating
from apps.projects.services.worksheet import update_failure_mode
from apps.rating import services as rating
from apps.results.selectors import get_result
from tests import factories

pytestmark = pytest.mark.django_db(transaction=True)


def at_once(*calls):
    barrier = Barrier(len(calls))

    def run(call):
        try:
            barrier.wait()
            return call()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(run, calls))


def save(client, failure_mode, **values):
    url = reverse("rating:save", args=[failure_mode.project_id])
    body = {"kind": "failure_modes", "id": failure_mode.pk, "values": values}
    return client.post(url, body, "application/json", headers={"Accept": "application/json"})


def test_25_members_rate_at_once(team, client_of):
    users = [factories.make_user() for _ in range(25)]
    for user in users:
        factories.make_member(team.project, user)
    rating.start_rating(team.facilitator, team.project.pk)
    version = Project.objects.get().version

    def rate_all(client, level):
        return [save(client, row, O=level, S=5, D=2).status_code for row in team.failure_modes]

    replies = at_once(*(partial(rate_all, client_of(user), user.pk % 10 + 1) for user in users))
    assert replies == [[200] * 3] * 25
    assert sorted(Rating.objects.values_list("member__user", "occurrence")) == [
        (user.pk, user.pk % 10 + 1) for user in users for _ in range(3)
    ]
    assert Change.objects.filter(subject="projects.rating").count() == 75
    assert Project.objects.get().version == version + 75


def test_three_taps_that_arrive_together_make_one_whole_rating(team, client_of):
    rating.start_rating(team.facilitator, team.project.pk)
    taps = [{"O": 3}, {"S": 8}, {"D": 5}]
    for row in team.failure_modes:
        at_once(*(partial(save, client_of(team.member), row, **tap) for tap in taps))
    assert (
        list(Rating.objects.values_list("occurrence", "severity", "detection")) == [(3, 8, 5)] * 3
    )


def test_a_rating_is_counted_by_the_reveal_or_refused(team, client_of, run_jobs):
    rows = team.failure_modes + [factories.make_failure_mode(team.project) for _ in range(40)]
    rating.start_rating(team.facilitator, team.project.pk)

    def rate_all(client, share):
        return {row.ref: save(client, row, O=2, S=3, D=4).status_code for row in share}

    def reveal_after_the_first_rating():
        while not Rating.objects.exists():
            pass
        rating.reveal(team.facilitator, team.project.pk)
        return set(Rating.objects.values_list("failure_mode__ref", flat=True))

    first, second, at_the_reveal = at_once(
        partial(rate_all, client_of(team.member), rows[::2]),
        partial(rate_all, client_of(team.teammate), rows[1::2]),
        reveal_after_the_first_rating,
    )
    statuses = first | second
    assert set(statuses.values()) <= {200, 409}
    assert {ref for ref, status in statuses.items() if status == 200} == at_the_reveal
    run_jobs()
    scored = get_result(team.facilitator, team.project.pk)["failure_modes"]
    assert {row["ref"] for row in scored if row["scores"]["rpn1"]} == at_the_reveal


def test_an_edit_is_in_the_approved_revision_or_refused(mill):
    row = mill.failure_mode("1")

    def keep_editing(mark):
        landed = row.cause
        with suppress(Conflict):
            for number in range(30):
                cause = f"{mark}, edit {number}"
                update_failure_mode(mill.facilitator, mill.pk, row.pk, cause=cause)
                landed = cause
        return landed

    for mark in ("first", "second", "third"):
        row.refresh_from_db()
        landed, revision = at_once(partial(keep_editing, mark), mill.approve)
        assert json.loads(revision.frozen_study)["failure_modes"][0].get("cause", "") == landed
        assert mill.failure_mode("1").cause == landed
        mill.reopen()


def test_a_double_click_takes_each_step_once(mill, client_of):
    def twice(user, name, **fields):
        url = reverse(name, args=[mill.pk])
        replies = at_once(*(partial(client_of(user).post, url, fields) for _ in range(2)))
        assert [reply.status_code for reply in replies] == [302, 302]

    twice(mill.facilitator, "rating:start", scope="all", open="yes")
    assert mill.project.rounds.count() == 2
    twice(mill.facilitator, "rating:reveal", anyway="yes")
    at_once(mill.approve, mill.approve)
    assert [revision.signatures.count() for revision in mill.project.revisions.all()] == [1]
    at_once(mill.reopen, mill.reopen)
    assert mill.project.revisions.count() == 2
