from datetime import timedelta

import pytest
from django.contrib.auth.models import AnonymousUser
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db import connection
from django.urls import reverse
from django.utils import timezone

from apps.core.compiled import compiled
from apps.projects.models import Project
from apps.projects.services.invitations import accept_invitation, invite
from apps.rating.services import start_rating
from tests.factories import make_member

pytestmark = pytest.mark.django_db


def made_since(moment, name, is_archived):
    projects = Project.objects.filter(created_at__gte=moment).exclude(name=name).order_by("pk")
    return projects.filter(archived=True) if is_archived else projects


def among(ids):
    return Project.objects.filter(id__in=ids).values_list("people", "archived", "created_at")


@pytest.fixture
def projects():
    start = timezone.now()
    return [
        Project.objects.create(
            name=name,
            people=[{"name": name}],
            archived=day > 1,
            assessed_on=start.date(),
            created_at=start + timedelta(days=day),
        )
        for day, name in enumerate(["Döküm", "100 %s", "'; --", "Boya"])
    ]


def stored(rows):
    return [{**vars(row), "_state": (row._state.db, row._state.adding)} for row in rows]


def test_each_call_gives_the_rows_and_types_that_its_queryset_gives(projects):
    found = []
    for since in projects:
        for other in projects:
            for is_archived in (False, True):
                values = since.created_at, other.name, is_archived
                found.append(compiled(made_since)(*values))
                assert stored(found[-1]) == stored(made_since(*values))
    assert {len(rows) for rows in found} == {0, 1, 2, 3}


def test_a_list_may_hold_any_number_of_ids(projects):
    first, second = projects[0].pk, projects[2].pk
    for ids in ([first], [second], [first, second], [], [-1], [2**63 - 1]):
        assert compiled(among)(ids) == list(among(ids))


def test_a_number_that_no_id_can_be_finds_nothing():
    with_id = compiled(lambda pk: Project.objects.filter(pk=pk))
    assert with_id(2**70) == with_id(0) == with_id(None) == []


def test_the_queryset_is_built_once(projects):
    built = []

    @compiled
    def with_id(pk):
        built.append(pk)
        return Project.objects.filter(pk=pk).only("name")

    assert [with_id(each.pk)[0].name for each in projects] == [each.name for each in projects]
    assert len(built) == 1


def test_no_query_of_a_room_keeps_the_time_or_the_ids_of_its_first_call(team, client_of):
    def compile_all(seat):
        connection.compiled_statements = {}
        link = invite(team.facilitator, team.project.pk, seat.pk)
        guest = client_of(accept_invitation(AnonymousUser(), link.token).user)
        status, save, room = (
            reverse(f"rating:{name}", args=[team.project.pk]) for name in ("status", "save", "room")
        )
        answer = {"kind": "failure_modes", "id": team.failure_modes[0].pk, "values": {"O": 2}}
        assert guest.get(status).json()["seat"] == seat.pk
        assert guest.post(save, answer, content_type="application/json").json()["saved"]
        assert client_of(team.facilitator).get(room).status_code == 200
        return {key: (s.sql, s.parameters) for key, s in connection.compiled_statements.items()}

    seats = [make_member(team.project) for _ in range(2)]
    start_rating(team.facilitator, team.project.pk)
    first, second = map(compile_all, seats)
    assert len(first) > 10
    assert first == second


def test_a_session_that_django_stored_is_read_until_it_expires(team, client):
    client.force_login(team.member, backend="django.contrib.auth.backends.ModelBackend")
    of_django = db.SessionStore()
    of_django.update(dict(client.session.items()))
    of_django.create()
    client.cookies["sessionid"] = of_django.session_key
    url = reverse("rating:status", args=[team.project.pk])
    assert client.get(url).json()["user"] == team.member.pk
    Session.objects.update(expire_date=timezone.now())
    assert client.get(url, headers={"Accept": "application/json"}).status_code == 401
