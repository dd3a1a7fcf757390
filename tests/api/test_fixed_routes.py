"""The routes that outside scripts are written against."""

import json

import pytest
from django.test import Client

from apps.accounts.services import create_token
from apps.projects.models import Project
from apps.projects.services.projects import update_project
from tests.factories import case, make_user

pytestmark = pytest.mark.django_db
IMPORT = "/api/v1/projects/import/"


def script(user):
    secret = create_token(user, "script")[1]
    return Client(headers={"Authorization": f"Token {secret}"}, enforce_csrf_checks=True)


def send(client, study):
    body = study if isinstance(study, bytes) else json.dumps(study)
    return client.post(IMPORT, body, content_type="application/json")


def test_a_study_goes_in_is_ranked_and_comes_out(run_jobs):
    user = make_user()
    client = script(user)
    reply = send(client, case("yarn-mill"))
    assert reply.status_code == 201
    base = f"/api/v1/projects/{reply.json()['id']}"

    result = client.get(f"{base}/results/").json()
    row = next(row for row in result["failure_modes"] if row["ref"] == "46")
    assert result["current"] is True
    assert result["member_weights"]["DM1"] == pytest.approx(0.4269, abs=1e-4)
    assert row["scores"]["rpn1"] == pytest.approx(0.4802, abs=1e-4)
    assert (row["ranks"]["rpn1"], row["ranks"]["rpn3"]) == (1, 3)
    assert len(client.get(f"{base}/export/").json()["failure_modes"]) == 50

    update_project(user, reply.json()["id"], zeta=0.4)
    assert client.get(f"{base}/results/").json()["current"] is False
    run_jobs()
    assert client.get(f"{base}/results/").json()["current"] is True


@pytest.mark.parametrize("route", ["results", "export"])
def test_who_is_refused(route):
    owner = script(make_user())
    project = send(owner, case("radiator") | {"stage": "rating"}).json()["id"]
    url = f"/api/v1/projects/{project}/{route}/"
    callers = [
        Client(),
        Client(headers={"Authorization": "Token wrong"}),
        script(make_user(is_superuser=True)),
        owner,
    ]
    replies = [caller.get(url) for caller in callers]
    assert [(reply.status_code, reply.json()["code"]) for reply in replies] == [
        (401, "not_authenticated"),
        (401, "authentication_failed"),
        (404, "not_found"),
        (409, "blind"),
    ]


def test_a_bad_rating_is_refused_by_its_place():
    study = case("yarn-mill")
    study["failure_modes"][3]["ratings"]["DM2"]["S"] = 11
    reply = send(script(make_user()), study)
    assert reply.status_code == 400
    assert reply.json()["errors"][0]["field"] == "failure_modes[3].ratings.DM2.S"
    assert not Project.objects.exists()


@pytest.mark.parametrize(
    "body",
    [b"", b"{", b"[]", b"null", b"\xff\xfe\xfd", b"[" * 100_000, b'{"\\ud800": 1, "\\ud800": 2}'],
    ids=lambda body: repr(body[:12]),
)
def test_what_is_no_study_file_gets_a_message(body):
    reply = send(script(make_user()), body)
    assert (reply.status_code, reply.json()["code"]) == (400, "invalid")


def test_a_file_is_read_whatever_curl_calls_it():
    kind = "application/x-www-form-urlencoded"
    reply = script(make_user()).post(IMPORT, json.dumps(case("radiator")), content_type=kind)
    assert reply.status_code == 201


def test_the_schema_needs_no_sign_in(client):
    assert IMPORT in json.loads(client.get("/api/v1/schema/").content)["paths"]
