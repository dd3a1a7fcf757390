"""What a server stores of a request's body before the application has seen who sends it."""

from unittest.mock import patch

import pytest
from django.conf import settings
from django.urls import reverse
from waitress.adjustments import Adjustments

from apps.accounts.models import User
from apps.accounts.services import create_token
from apps.core import limits
from apps.operations import bodies, server

pytestmark = pytest.mark.django_db

LARGE = limits.REQUEST_BYTES + 1


@pytest.fixture(autouse=True)
def _keep_the_tests_connection():
    with patch.object(bodies, "connection"):
        yield


@pytest.fixture
def account():
    return User.objects.create_user("ada")


def arriving(path, *headers):
    request = server.Request(Adjustments())
    request.received("\r\n".join([f"POST {path} HTTP/1.1", *headers, "", ""]).encode())
    return request


def is_stored(path, size, *headers):
    request = arriving(path, f"Content-Length: {size}", "Expect: 100-continue", *headers)
    assert request.completed is request.is_left_unread is not request.expect_continue
    assert request.error is None
    return not request.is_left_unread


@pytest.mark.parametrize("route", ["api:import", "api:score", "worksheets:upload"])
def test_a_large_study_file_is_taken_only_from_an_account(client, account, route):
    path = reverse(route)
    stranger = f"Cookie: {settings.SESSION_COOKIE_NAME}={client.session.session_key}"
    client.force_login(account)
    session = f"Cookie: {settings.SESSION_COOKIE_NAME}={client.session.session_key}"
    token = f"Authorization: Token {create_token(account, 'import')[1]}"

    assert is_stored(path, limits.REQUEST_BYTES)
    for header in ("Accept: */*", stranger, "Authorization: Token fmea_wrong"):
        assert not is_stored(path, LARGE, header)
    for header in (session, token):
        assert is_stored(path, limits.STUDY_REQUEST_BYTES, header)
        assert not is_stored(path, limits.STUDY_REQUEST_BYTES + 1, header)
        assert not is_stored(reverse("accounts:profile"), LARGE, header)
    User.objects.update(is_active=False)
    assert not is_stored(path, LARGE, session)
    assert not is_stored(path, LARGE, token)


def test_chunks_are_refused_as_soon_as_they_pass_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "REQUEST_BYTES", 5)
    request = arriving(reverse("accounts:login"), "Transfer-Encoding: chunked")
    request.received(b"3\r\nabc\r\n")
    assert not request.completed
    request.received(b"3\r\ndef\r\n")
    assert request.completed
    assert (request.headers["CONTENT_LENGTH"], request.get_body_stream().read()) == ("6", b"")
