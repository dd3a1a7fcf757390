import logging
from unittest.mock import Mock

import pytest
from django.db import OperationalError
from django.urls import reverse

from apps.core import limits
from apps.core.logs import LineFormatter
from apps.core.web import download

pytestmark = pytest.mark.django_db

STATUS = "/status/"


def test_a_page_sends_a_stranger_to_sign_in_but_tells_a_script(client):
    assert client.get(STATUS).url == f"/accounts/login/?next={STATUS}"
    reply = client.get(STATUS, headers={"Accept": "application/json"})
    assert (reply.status_code, reply.json()["code"]) == (401, "not_authenticated")


def test_pages_forbid_foreign_and_inline_code_and_are_not_cached(client):
    reply = client.get(reverse("accounts:login"))
    assert "default-src 'self'" in reply["Content-Security-Policy"]
    assert "unsafe" not in reply["Content-Security-Policy"]
    assert "no-store" in reply["Cache-Control"]


def test_an_oversized_upload_is_refused_unread(client):
    reply = client.post(STATUS, CONTENT_LENGTH=str(2 * limits.UPLOAD_BYTES))
    assert reply.status_code == 413
    assert "at most 50 MB" in reply.text


def test_nul_in_an_address_is_refused(client):
    assert client.get("/healthz?q=%00").status_code == 400


@pytest.mark.parametrize(
    "path", ["/join/SECRET/", "/join/room/SECRET/", "/setup/SECRET/", "/accounts/reset/MQ/SECRET/"]
)
def test_logs_carry_the_request_id_and_no_personal_link(client, caplog, path):
    caplog.handler.setFormatter(LineFormatter())
    with caplog.at_level(logging.INFO):
        reply = client.get(path)
    lines = caplog.text.splitlines()
    assert lines
    assert all(f"[{reply['X-Request-ID']}]" in line for line in lines)
    assert "SECRET" not in caplog.text


def test_a_name_stays_text_in_a_download_header():
    header = download(b"", 'a"\r\nSet-Cookie: x/ş.pdf', "application/pdf")["Content-Disposition"]
    assert header == "attachment; filename*=utf-8''a%20%20%20Set-Cookie%20%20x%20%C5%9F.pdf"


@pytest.mark.parametrize(
    ("error", "status", "code"),
    [(OperationalError, 503, "unavailable"), (ZeroDivisionError, 500, "server_error")],
)
def test_a_crash_tells_a_script_whether_to_try_again(client, monkeypatch, error, status, code):
    monkeypatch.setattr("apps.operations.views.JsonResponse", Mock(side_effect=error))
    client.raise_request_exception = False
    reply = client.get("/healthz", headers={"Accept": "application/json"})
    assert (reply.status_code, reply.json()["code"]) == (status, code)
    assert "may not have been saved" in client.get("/healthz").text


def test_an_unknown_api_route_and_a_foreign_host_answer_in_the_error_format(client):
    assert client.get("/api/v1/nothing/").json()["code"] == "not_found"
    reply = client.get("/api/v1/nothing/", headers={"Host": "elsewhere.example"})
    assert (reply.status_code, reply.json()["code"]) == (400, "bad_request")


@pytest.mark.parametrize("encoding", ["gzip", "zstd"])
def test_an_etag_holds_after_a_proxy_has_named_its_encoding(team, client_of, encoding):
    client, address = client_of(team.facilitator), f"/api/v1/projects/{team.project.pk}/"
    etag = f'{client.get(address)["ETag"][:-1]}-{encoding}"'
    assert client.get(address, headers={"If-None-Match": etag}).status_code == 304
    for name, status in (("First", 200), ("Second", 412)):
        reply = client.patch(
            address, {"name": name}, "application/json", headers={"If-Match": etag}
        )
        assert reply.status_code == status


@pytest.mark.parametrize("form", ['W/"%s"', '"%s"-gzip', '"%s--gzip"', '"old", W/"%s-gzip-br"'])
def test_so_does_one_that_is_weak_listed_or_renamed_twice(team, client_of, form):
    client, address = client_of(team.facilitator), f"/api/v1/projects/{team.project.pk}/"
    held = {"If-Match": form % client.get(address)["ETag"].strip('"')}
    assert client.get(address, headers=held).status_code == 200
    for status in (200, 412):
        reply = client.patch(address, {"name": "New"}, "application/json", headers=held)
        assert reply.status_code == status
