"""No request succeeds after part of what it sent was dropped."""

import json
from io import BytesIO

import pytest
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from apps.core import limits
from apps.core.models import Change
from tests.api.tools import upload

JSON = "application/json"


@pytest.fixture
def project(team):
    return f"/api/v1/projects/{team.project.pk}/"


def send_in_chunks(client, method, url, body, content_type=JSON):
    """As gunicorn hands it on."""
    environ = {"wsgi.input": BytesIO(body), "wsgi.input_terminated": True}
    headers = {"Transfer-Encoding": "chunked", "Content-Type": content_type}
    return client.generic(method, url, headers=headers, **environ)


def test_a_write_is_refused_sooner_than_carried_out_in_part(api, team, project):
    weights = {"basis": "equal", "weights": {team.seat(team.member).pk: 3}}
    cases = [
        ("PATCH", project.rstrip("/"), '{"site": "Hall 2"}', None),
        ("POST", f"{project}failure-modes", '{"name": "Oil"}', None),
        ("PATCH", project, "", None),
        ("POST", f"{project}start-rating/", '{"scope": "actions"}', None),
        ("POST", f"{project}rounds/?scope=actions", "", "scope"),
        ("DELETE", f"{project}failure-modes/{team.failure_modes[0].pk}/?dry=1", "", "dry"),
        ("PUT", f"{project}weighting/", json.dumps(weights), "weights"),
        ("GET", f"{project}actions/?status=open&status=done", "", "status"),
    ]
    logged = Change.objects.count()
    replies = [api.facilitator.client.generic(*case[:3], JSON) for case in cases]
    assert [reply.status_code for reply in replies] == [400] * len(cases)
    assert [reply.json()["errors"][0]["field"] for reply in replies] == [case[3] for case in cases]
    two_photos = {"file": [upload(b"one")["file"], upload(b"two")["file"]]}
    assert "twice" in api.facilitator.send("add_failure_mode_photo", two_photos).json()["detail"]
    assert Change.objects.count() == logged


def test_what_loses_nothing_is_let_through(api, project):
    client = api.facilitator.client
    assert client.get(project.rstrip("/"), follow=True).status_code == 200
    assert client.get(f"{project}results/?_=1").status_code == 200
    assert client.post(f"{project}start-rating/").status_code == 200  # a form with no part
    for body in ("", "{ }\n", "null"):
        assert client.generic("POST", f"{project}start-rating/", body, JSON).status_code == 200


def test_a_chunked_body_arrives_whole(api, project, monkeypatch):
    client = api.facilitator.client
    assert send_in_chunks(client, "PATCH", project, b'{"site": "Yard"}').json()["site"] == "Yard"
    form = encode_multipart(BOUNDARY, upload(b"Failure mode,O,S,D\nOil,1,2,3\n", "sheet.csv"))
    preview = send_in_chunks(client, "POST", "/api/v1/worksheet/preview/", form, MULTIPART_CONTENT)
    assert preview.json()["failure_modes"] == 1

    monkeypatch.setattr(limits, "REQUEST_BYTES", 10)
    assert send_in_chunks(client, "PATCH", project, b'{"site": "Hall"}').status_code == 413
