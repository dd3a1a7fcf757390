import time
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.accounts.models import User
from apps.accounts.password_links import password_link
from apps.accounts.second_factor import services
from apps.accounts.services import create_token
from apps.backoffice import services as panel
from apps.core.errors import Conflict, Invalid
from apps.core.models import Change
from tests.accounts.provider import SECRET, code_of, enrol
from tests.factories import PASSWORD, make_user

LOGIN, CODE, PROFILE = "/accounts/login/", "/accounts/login/code/", "/accounts/profile/"
MANAGE, SET_UP = "/accounts/second-factor/", "/accounts/second-factor/set-up/"
ACCOUNTS = "/admin/accounts/user/"


@pytest.fixture
def clock(monkeypatch):
    """Stands still, until a test adds to `clock[0]`."""
    now = [time.time()]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return now


@pytest.fixture
def administrator(db):
    return make_user(is_staff=True, is_superuser=True)


def first_step(client, **more):
    return client.post(LOGIN, {"username": "ada", "password": PASSWORD} | more)


def is_in(client):
    return client.get(PROFILE).status_code == 200


def test_the_apps_codes_are_those_of_the_standard(clock, ada):
    clock[0] = 1111111109  # RFC 6238, appendix B
    assert len(services.set_up(ada, SECRET, "081 804")) == 10


def test_setting_up_takes_the_password_and_a_code_and_ends_other_sessions(ada, client_of):
    here, elsewhere = client_of(ada), client_of(ada)
    secret = here.get(SET_UP).context["secret"]
    for wrong in ({"code": "ş"}, {"password": "wrong"}):
        reply = here.post(SET_UP, {"code": code_of(secret), "password": PASSWORD} | wrong)
        assert list(reply.context["form"].errors) == list(wrong)
    right = {"code": code_of(secret), "password": PASSWORD}
    assert len(here.post(SET_UP, right).context["codes"]) == 10
    assert here.post(SET_UP, right)["Location"] == MANAGE
    assert (is_in(here), is_in(elsewhere)) == (True, False)


def test_a_password_alone_opens_nothing(client, ada, clock):
    User.objects.update(is_staff=True, is_superuser=True)
    enrol(ada)
    assert first_step(client, next="/admin/")["Location"] == CODE
    assert client.get("/admin/")["Location"].startswith(LOGIN)
    assert client.get(SET_UP)["Location"].startswith(LOGIN)
    assert client.get("/api/v1/projects/").status_code == 401
    assert "has been used" in client.post(CODE, {"code": code_of()}).text
    assert client.post(CODE, {"code": code_of(ahead=1)})["Location"] == "/admin/"
    assert is_in(client)


def test_a_password_link_asks_for_the_code_too(client, ada):
    codes = enrol(ada)
    form = client.get(password_link(ada))["Location"]
    new = dict.fromkeys(["new_password1", "new_password2"], "warp-and-weft-77")
    assert client.post(form, new)["Location"] == CODE
    assert not is_in(client)
    client.post(CODE, {"code": f"{codes[0][:4]}-{codes[0][4:]}"})
    assert is_in(client)
    with pytest.raises(Invalid):
        services.spend_code(ada, codes[0])
    assert services.recovery_codes_left(ada) == 9


@pytest.mark.parametrize("meanwhile", [{"is_active": False}, {"password": "other"}, None])
def test_a_first_step_lapses(client, ada, clock, meanwhile):
    codes = enrol(ada)
    first_step(client, next="/inbox/")
    if meanwhile:
        User.objects.update(**meanwhile)
    else:
        clock[0] += 601
    assert client.post(CODE, {"code": codes[0]})["Location"] == f"{LOGIN}?next=/inbox/"


def test_wrong_codes_pause_the_account_for_longer_each_time(ada, clock, client_of):
    codes = enrol(ada)
    for minutes in (10, 20):
        for _try in range(4):
            first_step(client := Client())
            assert "is wrong" in client.post(CODE, {"code": "1"}).text
        assert f"in {minutes} minutes" in client_of(ada).post(MANAGE, {"code": "1"}).text
        assert f"in {minutes} minutes" in client.post(CODE, {"code": codes[0]}).text
        clock[0] += minutes * 60
    assert services.spend_code(ada, code_of()) is False


def test_a_date_a_year_ahead_locks_nobody_out_afterwards(ada, clock):
    enrol(ada)
    clock[0] += (year := 365 * 86400)
    services.spend_code(ada, code_of())  # by an app on the same computer
    for _try in range(services.TRIES):
        with pytest.raises((Invalid, Conflict)):
            services.spend_code(ada, "wrong")
    clock[0] -= year
    assert services.spend_code(ada, code_of(ahead=1)) is False


def test_changing_it_takes_a_code(ada, client_of):
    old = enrol(ada)
    client = client_of(ada)
    new = client.post(MANAGE, {"code": old[0]}).context["codes"]
    assert "is wrong" in client.post(MANAGE, {"code": old[1], "turn_off": ""}).text
    secret = client.get(SET_UP).context["secret"]
    assert "is wrong" in client.post(SET_UP, {"code": code_of(secret), "present_code": "1"}).text
    client.post(SET_UP, {"code": code_of(secret), "present_code": new[0]})
    client.post(MANAGE, {"code": code_of(secret, ahead=1), "turn_off": ""})
    assert is_in(client)
    assert first_step(Client())["Location"] == "/"


def test_a_requirement_sends_open_sessions_to_set_it_up(ada, administrator, client_of):
    client, token = client_of(ada), create_token(ada, "Script")[1]
    ticked = {"action": "require_second_factor", "index": 0, "_selected_action": ada.pk}
    client_of(administrator).post(ACCOUNTS, ticked)
    address = client.get("/inbox/")["Location"]
    assert address == f"{SET_UP}?next=/inbox/"
    assert client.post("/accounts/tokens/", {"name": "x"})["Location"] == SET_UP
    assert client.get("/api/v1/projects/").json()["code"] == "second_factor_required"
    by_token = Client().get("/api/v1/projects/", headers={"Authorization": f"Token {token}"})
    assert by_token.status_code == 200

    code = code_of(client.get(address).context["secret"])
    done = client.post(address, {"code": code, "password": PASSWORD}).context
    assert done["onward"] == "/inbox/"
    assert "requires" in client.post(MANAGE, {"code": done["codes"][0], "turn_off": ""}).text
    assert User.objects.get(pk=ada.pk).has_second_factor


def test_the_setting_spares_guests(settings, ada, visitor, administrator, client_of):
    clients = [client_of(user) for user in (administrator, ada, visitor)]
    for of_whom, let_in in [("staff", [False, True, True]), ("everyone", [False, False, True])]:
        settings.SECOND_FACTOR_REQUIRED_OF = of_whom
        assert list(map(is_in, clients)) == let_in
    assert clients[0].get("/admin/")["Location"].startswith(SET_UP)
    assert clients[2].get(SET_UP).status_code == 403


def test_it_costs_an_ordinary_request_no_query(settings, ada, client_of):
    def queries():
        client = client_of(ada)
        with CaptureQueriesContext(connection) as made:
            assert client.get("/inbox/").status_code == 200
        return len(made)

    queries()  # fills caches
    plain = queries()
    settings.SECOND_FACTOR_REQUIRED_OF = "everyone"
    enrol(ada)
    assert queries() == plain


def test_an_administrator_resets_anothers_and_sees_no_secret(ada, administrator, client_of):
    codes = enrol(ada) + enrol(administrator)
    lost_phone, client = client_of(ada), client_of(administrator)
    pages = [ACCOUNTS, f"{ACCOUNTS}{ada.pk}/change/", reverse("admin:core_change_changelist")]
    shown = "".join(client.get(page).text for page in pages) + str(list(Change.objects.values()))
    assert not any(secret in shown for secret in [SECRET, *codes])
    ticked = {"action": "reset_second_factor", "index": 0, "_selected_action": ada.pk}
    client.post(ACCOUNTS, ticked)
    assert not is_in(lost_phone)
    assert first_step(Client())["Location"] == "/"
    assert Change.objects.get(after={"has_second_factor": False}).actor == administrator
    with pytest.raises(Conflict):
        panel.reset_second_factor(administrator, administrator.pk)


def test_a_command_resets_the_last_administrators(administrator):
    enrol(administrator)
    call_command("reset_second_factor", administrator.username, stdout=StringIO())
    assert not User.objects.get().has_second_factor
    with pytest.raises(CommandError, match="no second factor"):
        call_command("reset_second_factor", administrator.username)
