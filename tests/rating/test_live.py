"""What open pages are told."""

import pytest
from django.contrib.auth.models import AnonymousUser
from django.urls import reverse
from django.utils import timezone

from apps.core.errors import Blind
from apps.projects.models import FailureMode
from apps.projects.services import joining, room_codes, worksheet
from apps.projects.services.invitations import accept_invitation, invite
from apps.rating import services
from apps.rating.discussion.services import add_comment, put_forward
from apps.rating.selectors import get_progress
from apps.structure import services as structure
from tests.factories import make_member
from tests.rating.test_shared_severity import Shop

SIGN_IN_QUERIES = 2  # the session and the account


def test_one_query_tells_of_every_change(team, client_of, django_assert_num_queries):
    where, pk = (team.facilitator, team.project.pk), team.failure_modes[0].pk
    client, url = client_of(team.member), reverse("rating:status", args=[team.project.pk])

    def status():
        with django_assert_num_queries(SIGN_IN_QUERIES + 1):
            return client.get(url).json()

    heard = [status()["heard"], status()["heard"]]
    add_comment(*where, pk, "Seen it")
    heard.append(status()["heard"])
    worksheet.update_failure_mode(*where, pk, name="Dust")
    heard.append(status()["heard"])
    put_forward(*where, pk)
    heard.append(status()["heard"])
    assert len(set(heard)) == 4
    assert (status()["discussed"], status()["seat"]) == (pk, team.seat(team.member).pk)
    assert "The room is discussing" in client.get(reverse("rating:rate", args=where[1:])).text

    services.start_rating(*where)
    assert (status()["discussed"], status()["phase"]) == (None, "round-1")
    with pytest.raises(Blind):
        put_forward(*where, pk)


def test_the_room_screen_follows_arrivals_and_comments_but_not_into_a_round(team, client_of):
    where, pk = (team.facilitator, team.project.pk), team.failure_modes[0].pk
    client, url = client_of(team.facilitator), reverse("rating:room", args=[team.project.pk])
    code = room_codes.open_room_code(*where)
    page = client.get(url)
    seen = {name: page.context[name] for name in ("phase", "stamp")}

    def poll(who=client):
        return who.get(url, seen, headers={"HX-Request": "true"})

    assert code.path in page.text
    assert poll(client_of(team.member)).status_code == 403
    put_forward(*where, pk)
    add_comment(*where, pk, "I gave it 10")
    assert "I gave it 10" in poll().text
    assert "room-arrivals" not in poll().text
    joining.ask_to_join(code.token, "ticket", name="Veli")
    assert "Veli" in poll().text
    services.start_rating(*where)
    assert "I gave it 10" not in client.get(url).text


def test_a_saves_reply_tells_what_the_next_poll_would(rating, client_of):
    where, pk = (rating.facilitator, rating.project.pk), rating.failure_modes[0].pk
    client = client_of(rating.member)

    def sheet_after_a_save():
        body = {"kind": "failure_modes", "id": pk, "values": {"S": 7}, "checkIn": True}
        reply = client.post(reverse("rating:save", args=where[1:]), body, "application/json").json()
        status = client.get(reverse("rating:status", args=where[1:])).json()
        assert reply == {"saved": True, "sheet": status["sheet"], "heard": status["heard"]}
        return reply["sheet"], status["phase"]

    first = sheet_after_a_save()
    assert sheet_after_a_save() == first
    services.reveal(*where)
    services.open_round(*where)
    sheet, phase = sheet_after_a_save()
    assert (sheet > first[0], phase) == (True, "round-2")


def test_open_cards_hear_of_a_changed_requirement(db, client_of):
    shop = Shop()
    client, url = client_of(shop.user), reverse("rating:status", args=[shop.project.pk])
    before = client.get(url).json()["sheet"]
    function = shop.project.failures.get(pk=shop.failure).function
    structure.update(*shop.at, "function", function.pk, requirement="14 mm")
    assert client.get(url).json()["sheet"] > before


def test_a_guest_is_told_nothing_once_their_link_has_ended(team, client_of):
    seat = make_member(team.project)
    link = invite(team.facilitator, team.project.pk, seat.pk)
    client = client_of(accept_invitation(AnonymousUser(), link.token).user)
    url = reverse("rating:status", args=[team.project.pk])
    assert client.get(url).json()["seat"] == seat.pk
    seat.invitations.update(expires_at=timezone.now())
    assert client.get(url).status_code == 404


def test_the_room_counts_only_whole_ratings_of_rows_that_are_there(rating):
    where = rating.facilitator, rating.project.pk
    whole, deleted, partial = (row.pk for row in rating.failure_modes[:3])
    levels = {"O": 2, "S": 3, "D": 4}
    services.save_ratings(
        rating.member, where[1], {whole: levels, deleted: levels, partial: {"S": 3}}
    )
    FailureMode.objects.filter(pk=deleted).update(deleted_at=timezone.now())
    assert sorted(each.done for each in get_progress(*where).members)[-2:] == [0, 1]


def test_a_poll_renews_the_csrf_token_unless_it_declines(team, client_of):
    client, url = client_of(team.member), reverse("rating:status", args=[team.project.pk])
    assert "csrfToken" in client.get(url).json()
    assert client.get(url, {"token": "no"}).json().keys() & {"phase", "csrfToken"} == {"phase"}
