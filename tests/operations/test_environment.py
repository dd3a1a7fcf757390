import os
import ssl
import subprocess
import sys

import pytest
from django.core.exceptions import ImproperlyConfigured
from kombu import Connection

from fmea_site import data_folder, environment
from tests.factories import ROOT

PASSWORDS = ["a#b", "12/ab", "a?b", "a@b:c", "$x[y]", "plain", "12?a=b", "a@b?c=d", "9%ab"]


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


@pytest.mark.parametrize(
    ("parse", "typed", "meant"),
    [
        (environment.base_url, "HTTPS://Fmea.Example.com/\r", "https://fmea.example.com"),
        (environment.base_url, "http://şirket.example:81?", "http://xn--irket-idb.example:81"),
        (environment.host_name, "http://[fd00::1]:8000", "[fd00::1]"),
        (environment.host_names, "a, B:80,.c.org,https://d,*", ["a", "b", ".c.org", "d", "*"]),
        (environment.host_names, "fmea_web, mill.example", ["mill.example"]),
        (environment.language, "TR", "tr"),
        (environment.sender, '"İSG, Mill" <a@example.com>', '"İSG, Mill" <a@example.com>'),
        (environment.broker_url, "amqp://queue", "amqp://queue"),
    ],
)
def test_a_value_is_read_as_it_was_meant(monkeypatch, parse, typed, meant):
    monkeypatch.setenv("VARIABLE", typed)
    assert environment.read("VARIABLE", parse, "right") == meant


@pytest.mark.parametrize(
    ("parse", "typed"),
    [
        (environment.base_url, "http://my_host"),
        (environment.base_url, "https://u:secret@example.com"),
        (environment.database, "postgres://u:secret@db"),
        (environment.database, "mysql://u:secret@db/name"),
        (environment.database, "sqlite:////no/such/folder/fmea.sqlite3"),
        (environment.broker_url, "cache:6379"),
        (environment.broker_url, "reddis://cache"),
        (environment.broker_url, "redis://cache/fmea"),
        (environment.mail, "smtp://"),
        (environment.sender, "OHS, Mill <a@example.com>"),
        (environment.language, "de"),
    ],
)
def test_what_would_fail_later_is_refused_at_the_start(monkeypatch, parse, typed):
    monkeypatch.setenv("VARIABLE", typed)
    with pytest.raises(ImproperlyConfigured, match=r"^VARIABLE must be right\.$"):
        environment.read("VARIABLE", parse, "right")


def test_a_database_file_of_another_user_is_named(tmp_path, monkeypatch):
    (file := tmp_path / "fmea.sqlite3").touch()
    monkeypatch.setattr(os, "access", lambda path, _mode: path != file)  # root may write anything
    with pytest.raises(ImproperlyConfigured, match="FMEA_DATA_DIR"):
        data_folder.with_folder(file)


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
