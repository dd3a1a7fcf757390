import re
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from apps.accounts import services
from apps.accounts.models import ApiToken, User
from apps.core.errors import Forbidden, Invalid
from apps.core.models import Change


def test_a_token_is_shown_once_and_stored_nowhere(ada_client, ada):
    answers = {"name": "<b>CI</b>", "days": "30", "read_only": "on"}
    page = ada_client.post(reverse("accounts:create_token"), answers).text
    secret = re.search(r"fmea_\w{48}", page)[0]

    token = services.authenticate_token(secret)
    assert (token.user, token.read_only) == (ada, True)
    assert (token.expires_at - timezone.now()).days == 29
    profile = ada_client.get(reverse("accounts:profile")).text
    assert "&lt;b&gt;CI" in profile
    assert (
        secret not in f"{profile}{list(ApiToken.objects.values())}{list(Change.objects.values())}"
    )


def test_use_is_recorded_without_a_write_each_time(ada, django_assert_num_queries):
    token, secret = services.create_token(ada, "script", days=None)
    services.authenticate_token(secret)
    token.refresh_from_db()
    assert token.last_used_at is not None
    with django_assert_num_queries(1):
        assert services.authenticate_token(secret).user == ada


@pytest.mark.parametrize("secret", ["", "fmea_", "\x00", "\ud800"])
def test_an_unknown_secret_is_refused(ada, secret):
    services.create_token(ada, "script")
    assert services.authenticate_token(secret) is None


def test_an_expired_token_is_refused(ada):
    _token, secret = services.create_token(ada, "script")
    ApiToken.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert services.authenticate_token(secret) is None


def test_a_deactivated_users_token_is_refused(ada):
    _token, secret = services.create_token(ada, "script")
    User.objects.update(is_active=False)
    assert services.authenticate_token(secret) is None


def test_people_revoke_only_their_own_tokens(ada_client, ada):
    own, own_secret = services.create_token(ada, "mine")
    other, other_secret = services.create_token(User.objects.create_user("bo"), "theirs")

    assert ada_client.post(reverse("accounts:revoke_token", args=[own.pk])).status_code == 302
    assert ada_client.post(reverse("accounts:revoke_token", args=[other.pk])).status_code == 404
    assert services.authenticate_token(own_secret) is None
    assert services.authenticate_token(other_secret) == other


def test_guests_get_no_token(visitor):
    with pytest.raises(Forbidden):
        services.create_token(visitor, "script")


@pytest.mark.parametrize(("name", "days"), [(" ", 1), ("x" * 201, 1), ("x", 0), ("x", 10**9)])
def test_bad_names_and_lifetimes_are_refused(ada, name, days):
    with pytest.raises(Invalid):
        services.create_token(ada, name, days=days)


def test_the_command_prints_only_the_token(ada, capsys):
    call_command("token", "ada")
    assert services.authenticate_token(capsys.readouterr().out.removesuffix("\n")).user == ada


def test_the_command_names_an_unknown_user(db):
    with pytest.raises(CommandError, match="nobody"):
        call_command("token", "nobody")
