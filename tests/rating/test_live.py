"""What open pages are told."""

import pytest
from django.urls import reverse

from apps.core.errors import Blind
from apps.projects.services import joining, room_codes, worksheet
from apps.rating import services
from apps.rating.discussion.services import add_comment, put_forward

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
