"""Nothing about who may read or replace an answer depends on the server's clock."""

from contextlib import contextmanager
from datetime import timedelta
from unittest.mock import patch

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse
from django.utils import timezone

from apps.approvals.history.selectors import list_changes
from apps.core.errors import Conflict
from apps.exchange.services import copy_project
from apps.projects.models import Rating
from apps.projects.services import invitations, members, projects
from apps.rating import selectors, services
from tests import factories
from tests.rating.test_pages import post

WHOLE = {"O": 3, "S": 8, "D": 5}


@contextmanager
def clock_set_back():
    with patch("django.utils.timezone.now", return_value=timezone.now() - timedelta(hours=1)):
        yield


def join(team, seat):
    link = invitations.invite(team.facilitator, team.project.pk, seat.pk)
    return invitations.accept_invitation(AnonymousUser(), link.token).user


def test_a_new_link_shows_only_what_its_own_holder_answered(rating):
    pk, (first, second, _third) = rating.project.pk, (mode.pk for mode in rating.failure_modes)
    seat = factories.make_member(rating.project)
    services.save_ratings(join(rating, seat), pk, {first: WHOLE})
    with clock_set_back():
        guest = join(rating, seat)
        services.save_ratings(guest, pk, {second: WHOLE})
        own = selectors.own_ratings(guest, pk, [first, second])
        entries = list_changes(guest, pk).filter(subject="projects.rating")
        assert (own[first].values, own[second].values) == ({}, WHOLE)
        assert [entry.failure_mode_id for entry in entries] == [second]


def test_a_later_answer_is_not_refused_as_older(rating, client_of):
    client, status = client_of(rating.member), reverse("rating:status", args=[rating.project.pk])
    post(client, rating, givenAt=client.get(status).json()["now"])
    with clock_set_back():
        for level in (2, 9):
            now = client.get(status).json()["now"]
            assert post(client, rating, values={"S": level}, givenAt=now).status_code == 200
    assert Rating.objects.get().severity == 9


def test_the_promise_of_no_names_covers_just_what_was_rated_under_it(rating):
    pk, mode = rating.project.pk, rating.failure_modes[0].pk
    services.save_ratings(rating.member, pk, {mode: WHOLE})
    with clock_set_back():
        for anonymous in (True, False):
            projects.update_project(rating.facilitator, pk, anonymous=anonymous)
    projects.update_project(rating.facilitator, pk, anonymous=True)
    with clock_set_back():
        services.save_ratings(rating.member, pk, {mode: {"S": 2}})
        with pytest.raises(Conflict, match="no names"):
            projects.update_project(rating.facilitator, pk, anonymous=False)


def test_a_copy_keeps_a_taken_seats_ratings_from_its_new_holder(rating):
    pk = rating.project.pk
    services.save_ratings(rating.member, pk, {rating.failure_modes[0].pk: WHOLE})
    services.reveal(rating.facilitator, pk)
    seat = rating.seat(rating.member).pk
    with clock_set_back():
        members.link_account(rating.facilitator, pk, seat, rating.outsider.username)
    copy = copy_project(rating.facilitator, pk, "Copy", with_ratings=True)
    projects.update_project(rating.facilitator, copy.pk, anonymous=True)
    mode = copy.failure_modes.first().pk
    assert selectors.own_ratings(rating.outsider, copy.pk, [mode])[mode].values == {}
