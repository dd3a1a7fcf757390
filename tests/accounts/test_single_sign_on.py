import logging
from urllib.parse import parse_qs, urlsplit

import pytest
import requests
from django.core.cache import cache
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from django.urls import reverse

from apps.accounts.models import User
from apps.accounts.password_links import password_link
from apps.accounts.roles import SPECIALISTS, role_of
from apps.accounts.services import create_token, issue_setup_link
from apps.accounts.sso import services
from apps.accounts.sso.identity import Identity
from apps.backoffice import services as panel
from apps.core.errors import Conflict, Forbidden
from apps.core.logs import LineFormatter
from apps.core.models import Change
from apps.projects.services import invitations
from fmea_site import environment
from tests.accounts import provider
from tests.accounts.provider import code_of, configured, enrol, tell
from tests.factories import PASSWORD, make_member, make_user

START, LINK, LOGIN = "/accounts/sso/", "/accounts/sso/link/", "/accounts/login/"
GROUPS = {"SPECIALIST_GROUPS": "ohs", "ADMINISTRATOR_GROUPS": 'it, "cn=it,dc=mill"'}


@pytest.fixture(scope="module")
def _server():
    with provider.running() as address:
        yield address


@pytest.fixture
def issuer(_server, settings, db):
    settings.OIDC = configured(_server, **GROUPS)
    return _server


@pytest.fixture
def offline(settings, db):
    """For what never asks the provider."""
    settings.OIDC = configured("http://localhost:1", **GROUPS)


def way_back(address, subject):
    reply = requests.post(address, {"sub": subject}, allow_redirects=False, timeout=30)
    return reply.headers["Location"]


def sign_in(client, subject, **query):
    return client.get(way_back(client.get(START, query)["Location"], subject))


def who(client):
    return User.objects.filter(pk=client.session.get("_auth_user_id")).first()


def test_a_matching_name_and_address_never_open_an_existing_account(issuer, client, ada):
    tell(issuer, "1", preferred_username="ADA", email=ada.email, email_verified=True, name="A. L.")
    assert sign_in(client, "1", next="/inbox/")["Location"] == "/inbox/"
    made = who(client)
    assert (made.username, made.name, made.email) == ("ADA-2", "A. L.", ada.email)
    assert not made.has_usable_password()
    assert sign_in(again := Client(), "1", next="//example.com/")["Location"] == "/"
    assert who(again) == made


def test_the_code_is_bound_by_pkce_and_to_one_browser_once(issuer, client, monkeypatch):
    from oauthlib.oauth2.rfc6749.grant_types.authorization_code import code_challenge_method_s256

    address = client.get(START)["Location"]
    asked, back = parse_qs(urlsplit(address).query), way_back(address, "2")
    sent, send = [], requests.Session.send
    monkeypatch.setattr(
        requests.Session, "send", lambda *args, **more: sent.append(args[1]) or send(*args, **more)
    )
    assert Client().get(back).status_code == 400
    assert client.get(back).status_code == 302
    assert client.get(back).status_code == 400
    [exchange] = [parse_qs(each.body) for each in sent if each.method == "POST"]
    assert code_challenge_method_s256(exchange["code_verifier"][0], asked["code_challenge"][0])


@pytest.mark.parametrize("claims", [{"exp": 1}, {"aud": "other"}, {"iss": "x"}, {"nonce": "x"}])
def test_a_token_that_is_not_for_this_sign_in_is_refused(issuer, client, claims):
    tell(issuer, "3", **claims)
    assert "expired or is not valid" in sign_in(client, "3").text
    assert not User.objects.exists()


def test_a_provider_that_hangs_is_not_waited_for_again(settings, client, db, caplog):
    settings.SOCIALACCOUNT_REQUESTS_TIMEOUT = 0.05
    with provider.down(hanging=True) as address:
        settings.OIDC = configured(address)
        replies = [client.get(START, {"next": "/inbox/"}) for _try in range(2)]
    cache.clear()
    assert [reply.status_code for reply in replies] == [503, 503]
    assert f"{START}?next=/inbox/" in replies[1].text
    assert caplog.text.count("Single sign-on failed") == 1


def test_groups_give_a_role_and_take_it_away(offline):
    for groups, role in [
        ({"ohs"}, "specialist"),
        ({"ohs", "cn=it,dc=mill"}, "administrator"),
        ({"ohs", "dc=mill"}, "specialist"),
        (set(), "ordinary"),
    ]:
        services.account_for(Identity("1", groups=frozenset(groups)))
        account = User.objects.get()
        assert role_of(account) == role
        assert account.groups.filter(name=SPECIALISTS).exists() == (role == "specialist")
    assert Change.objects.filter(after__has_key="role").count() == 4


def test_a_role_without_groups_is_left_to_the_panel(offline, settings):
    settings.OIDC = configured("http://localhost:1", SPECIALIST_GROUPS="ohs")
    services.link(make_user(is_staff=True, is_superuser=True), Identity("1"))
    assert role_of(services.account_for(Identity("1"))[0]) == "administrator"


def test_only_the_named_groups_get_in(offline, settings):
    settings.OIDC = configured("http://localhost:1", ORDINARY_GROUPS="staff", **GROUPS)
    services.account_for(Identity("1", groups=frozenset({"it"})))
    for subject in "12":
        with pytest.raises(Forbidden):
            services.account_for(Identity(subject))
    assert role_of(User.objects.get()) == "ordinary"


def test_another_provider_opens_no_account_of_the_first(offline, settings):
    first, _is_new = services.account_for(Identity("1"))
    settings.OIDC = configured("http://localhost:2")
    assert services.account_for(Identity("1"))[0] != first


@pytest.mark.parametrize(
    ("claim", "claims"),
    [
        ("access.fmea.mill.roles", {"access": {"fmea": {}, "fmea.mill": {"roles": ["it"]}}}),
        ("groups", {"groups": [{"value": "it", "display": "IT"}]}),
        ("groups", {"groups": "it", "name": 5, "email": [], "preferred_username": "\x00"}),
        ("realm.roles", {"realm": {"roles": ["it", 1, {}]}, "email": "no address"}),
        ("x.example/g", {"x.example/g": ["it"], "email": "a@b.co", "email_verified": False}),
        ("groups", {"groups": ["it"], "name": "x" * 999, "preferred_username": "<a b>" * 99}),
    ],
)
def test_claims_of_any_shape_make_a_valid_account(offline, settings, claim, claims):
    settings.OIDC["groups_claim"] = claim
    account, _is_new = services.account_for(Identity.from_claims(claims | {"sub": "1"}))
    account.full_clean()
    assert (role_of(account), account.email) == ("administrator", "")


@pytest.mark.parametrize(
    ("given", "groups"),
    [([7, True, None], {"7"}), ({"it": False, "ohs": {}}, {"ohs"}), (None, set())],
)
def test_only_a_group_that_is_held_counts(offline, given, groups):
    assert Identity.from_claims({"sub": "1", "groups": given}).groups == groups


def test_a_provider_that_goes_down_behind_its_proxy_is_named(issuer, client, monkeypatch):
    back, gateway = way_back(client.get(START)["Location"], "6"), requests.Response()
    gateway.status_code = 502
    monkeypatch.setattr(requests.Session, "send", lambda *args, **more: gateway)
    assert "cannot be reached" in client.get(back).text


def test_the_owner_links_and_unlinks_with_their_password(issuer, ada_client, ada):
    assert "onward" not in ada_client.post(LINK, {"password": "wrong"}).context
    onward = ada_client.post(LINK, {"password": PASSWORD}).context["onward"]
    ada_client.get(way_back(onward, "4"))
    sign_in(elsewhere := Client(), "4")
    assert who(elsewhere) == ada
    elsewhere.post(LINK, {"unlink": ""})
    assert services.is_linked(ada)
    elsewhere.post(LINK, {"unlink": "", "password": PASSWORD})
    assert not services.is_linked(ada)


def test_linking_takes_nothing_from_another_account(offline, ada):
    other, _is_new = services.account_for(Identity("1"))
    for account, subject in [(ada, "1"), (other, "2")]:
        with pytest.raises(Conflict):
            services.link(account, Identity(subject))
    panel.unlink_account(make_user(is_superuser=True), other.pk)
    services.link(ada, Identity("1"))
    assert services.account_for(Identity("1")) == (ada, False)


def test_nobody_unlinks_their_only_way_in(offline, ada, settings, client_of):
    made, _is_new = services.account_for(Identity("1"))
    client_of(made).post(LINK, {"unlink": ""})
    services.link(ada, Identity("2"))
    settings.PASSWORDS_ENABLED = False
    client_of(ada).post(LINK, {"unlink": "", "password": PASSWORD})
    assert services.links().count() == 2


def test_the_second_factor_is_asked_after_the_provider(issuer, client, ada):
    services.link(ada, Identity("5"))
    enrol(ada)
    asked = sign_in(client, "5", next="/inbox/")["Location"]
    assert who(client) is None
    assert client.post(asked, {"code": code_of(ahead=1)})["Location"] == "/inbox/"
    assert who(client) == ada


def test_passwords_off_closes_their_doors_and_no_other(offline, settings, ada, client_of, team):
    setup, reset, signed_in = issue_setup_link(), password_link(ada), client_of(ada)
    settings.PASSWORDS_ENABLED = False
    stranger = Client()
    assert (
        'type="password"' not in stranger.get(LOGIN).text + signed_in.get("/accounts/profile/").text
    )
    for path in (LOGIN, setup, reset, reverse("accounts:password_reset")):
        assert stranger.post(path, {"username": "ada", "password": PASSWORD}).status_code == 403
    assert signed_in.get(reverse("accounts:password_change")).status_code == 403
    assert (who(stranger), issue_setup_link()) == (None, None)
    with pytest.raises(Forbidden):
        panel.issue_password_link(make_user(is_superuser=True), ada.pk)

    token = {"Authorization": f"Token {create_token(ada, 'Script')[1]}"}
    assert stranger.get("/api/v1/projects/", headers=token).status_code == 200
    seat = make_member(team.project)
    link = invitations.invite(team.facilitator, team.project.pk, seat.pk)
    stranger.post(reverse("projects:join", args=[link.token]))
    assert who(stranger).is_guest


def test_the_log_hides_the_providers_code():
    record = logging.makeLogRecord({"msg": "GET /accounts/sso/callback/?code=abc&state=d 302"})
    assert LineFormatter().format(record).endswith("/callback/?[hidden] 302")


@pytest.mark.parametrize(
    ("name", "value"),
    [
        *(("ISSUER", each) for each in ("", "id.example.com", "http://id.example.com")),
        ("CLIENT_ID", " "),
        ("SCOPES", "profile"),
        ("ORDINARY_GROUPS", ","),
        ("ADMINISTRATOR_GROUPS", '"it'),
    ],
)
def test_a_bad_setting_is_named(name, value):
    with pytest.raises(ImproperlyConfigured, match=f"^FMEA_OIDC_{name} must be .*$"):
        configured("https://id.example.com", **{name: value})


def test_passwords_cannot_be_off_without_a_provider(monkeypatch):
    monkeypatch.setenv("FMEA_PASSWORDS", "off")
    with pytest.raises(ImproperlyConfigured, match="FMEA_PASSWORDS"):
        environment.passwords_enabled({})
