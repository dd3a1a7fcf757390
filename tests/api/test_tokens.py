from datetime import timedelta

import pytest
from django.core.cache import cache
from django.test import Client
from django.utils import timezone

from apps.accounts.models import ApiToken
from tests.api.tools import Caller, operations
from tests.factories import case

STORE_NOTHING = {"score_study", "preview_worksheet", "preview_merge"}


class AnyId(dict):
    def __missing__(self, name):
        return "factors" if name == "topic" else 1


def test_a_read_only_token_is_refused_every_write(team):
    reader = Caller(team.facilitator, read_only=True, project_id=team.project.pk)
    for name, (method, path, _operation) in operations().items():
        if method != "get":
            reply = reader.client.generic(method.upper(), path.format_map(AnyId(reader.ids)))
            is_refused = reply.json()["code"] == "read_only_token"
            assert is_refused == (name not in STORE_NOTHING), name
    assert reader.get_project()["name"] == "Press shop"
    assert len(reader.score_study(case("yarn-mill"))["failure_modes"]) == 50


@pytest.mark.parametrize("end", ["expiry", "revocation", "deactivation"])
def test_a_token_stops_working(api, team, end):
    tokens = ApiToken.objects.filter(user=team.member)
    if end == "expiry":
        tokens.update(expires_at=timezone.now() - timedelta(seconds=1))
    elif end == "revocation":
        tokens.delete()
    else:
        team.member.is_active = False
        team.member.save()
    reply = api.member.send("get_account")
    assert (reply.status_code, reply["WWW-Authenticate"]) == (401, "Token")


def test_each_token_has_its_own_rate_limit(api, team, settings):
    settings.API_RATE = "2/hour"
    assert [api.member.send("get_account").status_code for _ in range(2)] == [200, 200]
    refused = api.member.send("get_account")
    assert (refused.status_code, refused.json()["code"]) == (429, "throttled")
    assert 0 < int(refused["Retry-After"]) <= 3600
    assert Caller(team.member).send("get_account").status_code == 200
    settings.API_RATE = "off"
    assert api.member.send("get_account").status_code == 200
    cache.clear()


def test_a_browser_session_reads_but_needs_its_csrf_token_to_write(team):
    browser = Client(enforce_csrf_checks=True)
    browser.force_login(team.facilitator, backend="django.contrib.auth.backends.ModelBackend")
    url = f"/api/v1/projects/{team.project.pk}/"
    assert browser.get(url).status_code == 200
    refused = browser.patch(url, {"name": "Forged"}, content_type="application/json")
    assert (refused.status_code, refused.json()["code"]) == (403, "permission_denied")
