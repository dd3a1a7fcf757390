import os
import ssl
import subprocess
import sys

import pytest
from kombu import Connection

from fmea_site import environment
from tests.factories import ROOT

PASSWORDS = ["a#b", "12/ab", "a?b", "a@b:c", "$x[y]", "plain"]


@pytest.mark.parametrize("password", PASSWORDS)
def test_a_password_can_be_typed_as_it_is(password):
    database = environment.database(f"postgres://u:{password}@db:5433/name?options=a@b")
    assert (database["PASSWORD"], database["HOST"], database["PORT"]) == (password, "db", 5433)
    assert (database["NAME"], database["OPTIONS"]) == ("name", {"options": "a@b"})
    mail = environment.mail(f"smtp+tls://me@example.com:{password}@mail:587")
    assert (mail["EMAIL_HOST_USER"], mail["EMAIL_HOST_PASSWORD"]) == ("me@example.com", password)
    broker = Connection(environment.broker_url(f"redis://:{password}@cache:6379/0"))
    assert (broker.password, broker.hostname) == (password, "cache")


@pytest.mark.parametrize(
    "url", ["postgres://u:a%23b@db/n", "postgres://db:5432/n?user=a@b", "sqlite:////a:b@c"]
)
def test_a_sound_url_stays_as_it_is(url):
    assert environment.with_password_quoted(url) == url


def test_tls_is_the_kind_that_the_port_speaks_and_certificates_are_checked():
    implicit, upgraded = (environment.mail(f"smtps://mail:{port}") for port in (465, 587))
    assert (implicit["EMAIL_USE_SSL"], implicit["EMAIL_USE_TLS"]) == (True, False)
    assert upgraded["EMAIL_USE_TLS"]
    for query, rule in (("", ssl.CERT_REQUIRED), ("?ssl_cert_reqs=none", ssl.CERT_NONE)):
        url = environment.broker_url(f"rediss://cache:6380/0{query}")
        assert Connection(url).ssl["ssl_cert_reqs"] == rule


def start(tmp_path, *arguments, **variables):
    env = os.environ | {"DJANGO_SETTINGS_MODULE": "fmea_site.settings", "FMEA_DATA_DIR": tmp_path}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=env | variables, cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "postgres://u:secret@db:port/name"),
        ("EMAIL_URL", "mail://u:secret@host"),
        ("FMEA_BASE_URL", "https://example.com/fmea"),
        ("FMEA_TIME_ZONE", "Europe/Ankara"),
        ("FMEA_DATA_DIR", str(ROOT / "manage.py" / "data")),
    ],
)
def test_a_wrong_value_gets_one_line_with_its_name(tmp_path, name, value):
    run = start(tmp_path, "manage.py", "check", **{name: value})
    (line,) = run.stderr.splitlines()
    assert (run.returncode, line.split()[0], "secret" in line) == (1, name, False)


def test_a_secret_key_may_start_with_a_dollar(tmp_path):
    code = "from fmea_site.settings import SECRET_KEY; print(SECRET_KEY)"
    assert start(tmp_path, "-c", code, FMEA_SECRET_KEY="$abc").stdout == "$abc\n"
