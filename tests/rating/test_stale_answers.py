"""Answers from a page that has fallen behind: overtaken, reworded, or after the reveal."""

import pytest
from django.urls import reverse

from apps.projects.access import access_to
from apps.projects.models import Project, Rating
from apps.projects.services import projects, worksheet
from apps.rating import selectors, services
from tests.rating.test_clock import clock_set_back
from tests.rating.test_pages import post, url

NOTE = "The guard is wedged open"


def phone(client, team, device="phone"):
    """Sends answers as a page would that was loaded now, and has heard nothing since."""
    state = client.get(url(team, "rate")).context["state"]
    known = {"round": state["round"], "heard": state["heard"], "device": device}
    known["basis"] = state["subjects"][0]["basis"]
    return lambda tap, **values: post(client, team, tap=tap, values=values, **known).json()


def test_answers_are_ordered_by_counting_whatever_the_clock_does(rating, client_of):
    client = client_of(rating.member)
    first, offline = phone(client, rating), phone(client, rating, "tablet")
    assert first(2, S=3) == {"saved": True}
    with clock_set_back():
        assert first(1, S=4)["code"] == offline(9, S=5)["code"] == "superseded"
        assert first(3, S=6) == phone(client, rating, "desk")(1, S=7) == {"saved": True}
    assert Rating.objects.get().severity == 7


def test_an_answer_to_an_earlier_wording_is_refused(rating, client_of):
    client = client_of(rating.member)
    send, before = phone(client, rating), client.get(url(rating, "status")).json()["sheet"]
    send(1, O=2)
    assert client.get(url(rating, "status")).json()["sheet"] == before
    mode = rating.failure_modes[0].pk
    worksheet.update_failure_mode(rating.facilitator, rating.project.pk, mode, name="Falling load")
    assert client.get(url(rating, "status")).json()["sheet"] > before
    assert "It now reads: 1 · Falling load" in send(2, S=3)["detail"]
    assert Rating.objects.get().severity is None


@pytest.mark.parametrize("change", [{"rating_scale": "five_point"}, {"kind": "design"}])
def test_a_sole_raters_answer_on_an_earlier_scale_is_refused(team, client_of, change):
    team.project.members.exclude(user=team.facilitator).update(rates=False)
    send = phone(client_of(team.facilitator), team)
    projects.update_project(team.facilitator, team.project.pk, **change)
    assert send(1, S=5)["code"] == "scale_changed"
    assert not Rating.objects.exists()


@pytest.mark.parametrize("anonymous", [False, True])
def test_an_answer_that_missed_the_reveal_is_kept_and_told_of(rating, client_of, anonymous):
    Project.objects.update(anonymous=anonymous)
    pk, send = rating.project.pk, phone(client_of(rating.member), rating)
    send(1, O=2)
    services.reveal(rating.facilitator, pk)
    assert send(1, O=2) == {"saved": True}
    for values in ({"S": 10}, {"S": 10}, {"note": NOTE}):
        assert "after the reveal" in send(2, **values)["detail"]

    def told(user):
        missed = selectors.missed_answers(access_to(user, pk))
        return [(each.member, each.values) for each in missed if each.is_outstanding]

    seat = rating.seat(rating.member)
    assert told(rating.member) == [(seat, {"S": 10, "note": NOTE})]
    assert told(rating.facilitator) == [(None if anonymous else seat, None)]
    assert told(rating.teammate) == []
    for name in ("workspace:project", "discussion:reveal", "approvals:history"):
        page = client_of(rating.facilitator).get(reverse(name, args=[pk])).text
        assert NOTE not in page
        assert "missed the reveal" in page or name == "approvals:history"

    services.open_round(rating.facilitator, pk)
    phone(client_of(rating.member), rating)(3, S=10)
    assert told(rating.facilitator) == []
