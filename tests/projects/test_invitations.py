from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from apps.core.errors import Conflict, Invalid
from apps.core.models import Change
from apps.projects.models import Invitation
from apps.projects.services import invitations
from tests.factories import make_member, make_team


@pytest.fixture
def worker(team):
    return make_member(team.project, name="Worker")


@pytest.fixture
def link(lead, worker):
    return invitations.invite(*lead, worker.pk)


def joined(link):
    client = Client()
    assert client.post(link.path).status_code == 302
    return client


def test_cards_use_the_room_s_address_and_no_token_is_stored(worker, facilitator, url, settings):
    form = {"members": [worker.pk], "days": 3}
    assert "this computer only" in facilitator.post(url("cards"), form, HTTP_HOST="localhost").text
    settings.BASE_URL = "http://room.example:8000"
    response = facilitator.post(url("cards"), form)
    ((invitation, address, code),) = response.context["cards"]
    assert address.startswith("http://room.example:8000/join/")
    assert code.startswith("data:image/svg+xml")
    assert "no-store" in response["Cache-Control"]
    assert abs(invitation.expires_at - timezone.now() - timedelta(days=3)) < timedelta(minutes=1)
    token = address.split("/")[-2]
    assert token not in str([*Invitation.objects.values(), *Change.objects.values()])


def test_a_link_opens_only_its_project_and_only_by_the_button(link, client, url):
    assert "Welcome, Worker" in client.get(link.path).text
    assert client.get(url("worksheet")).status_code == 302
    guest = joined(link)
    assert guest.get(url("worksheet")).status_code == 200
    other = reverse("projects:worksheet", args=[make_team().project.pk])
    assert guest.get(other).status_code == 404
    assert guest.get(reverse("projects:create")).status_code == 403


@pytest.mark.parametrize("end", ["expires", "revoked", "access ended", "replaced"])
def test_an_ended_link_shuts_out_whoever_came_by_it(lead, link, worker, facilitator, url, end):
    guest = joined(link)
    if end == "expires":
        Invitation.objects.update(expires_at=timezone.now())
    elif end == "revoked":
        invitations.revoke_invitation(*lead, link.invitation.pk)
    elif end == "access ended":
        facilitator.post(url("end_access", worker.pk))
    else:
        invitations.invite(*lead, worker.pk)
    assert guest.get(url("worksheet")).status_code == (404 if end == "expires" else 302)
    assert Client().post(link.path).status_code == 404


def test_a_link_holds_one_browser_at_a_time(link, url):
    first, second = joined(link), joined(link)
    assert [client.get(url("team")).status_code for client in (first, second)] == [302, 200]


def test_an_account_takes_the_seat_and_uses_the_link_up(team, link, worker, client_of, facilitator):
    assert facilitator.post(link.path).status_code == 409
    client_of(team.outsider).post(link.path)
    assert team.seat(team.outsider) == worker
    assert Client().post(link.path).status_code == 404


def test_no_link_is_made_for_an_account_or_for_ever(team, lead, worker):
    with pytest.raises(Conflict):
        invitations.invite_many(*lead, [worker.pk, team.seat(team.member).pk])
    with pytest.raises(Invalid):
        invitations.invite(*lead, worker.pk, days=10**9)
    assert not Invitation.objects.exists()
