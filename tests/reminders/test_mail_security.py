"""TLS and sign-in, against a real SMTP server on loopback."""

import ssl
import subprocess

import pytest
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult

from apps.core.jobs.queue import enqueue
from apps.reminders.models import Digest
from fmea_site import environment
from tests.factories import make_user
from tests.processes.servers import free_port
from tests.reminders.test_digest import Sink, assign

pytestmark = [pytest.mark.once, pytest.mark.filterwarnings("ignore:::aiosmtpd")]
PASSWORD = "a#b/c$d+e"
AT_ONCE, STARTTLS = "ssl_context", "tls_context"


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tls")
    command = (
        "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem"
        " -out certificate.pem -subj /CN=mail -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    return folder / "certificate.pem"


@pytest.fixture
def deliver(team, certificate, settings, monkeypatch, run_jobs):
    def authenticate(server, session, envelope, mechanism, given):
        is_right = (given.login, given.password) == (b"me@example.com", PASSWORD.encode())
        return AuthResult(success=is_right, handled=False)

    def deliver(scheme, tls, password=PASSWORD, is_trusted=True):
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain(certificate, certificate.with_name("key.pem"))
        options = {tls: context, "auth_require_tls": tls == STARTTLS, "auth_required": True}
        server = Controller(
            Sink(),
            "127.0.0.1",
            free_port(),
            server_hostname="mail",
            authenticator=authenticate,
            **options,
        )
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate) if is_trusted else "none")
        url = f"{scheme}://me@example.com:{password}@127.0.0.1:{server.port}"
        for name, value in (environment.mail(url) | {"MAIL_ENABLED": True}).items():
            setattr(settings, name, value)
        assign(team, team.member)
        enqueue("reminders")
        server.start()
        try:
            run_jobs()
        finally:
            server.stop()
        return server.handler.recipients

    return deliver


@pytest.mark.parametrize(
    ("scheme", "tls"), [("smtp+tls", STARTTLS), ("smtps", AT_ONCE), ("smtps", STARTTLS)]
)
def test_a_digest_is_sent_over_tls_after_signing_in(deliver, scheme, tls):
    assert deliver(scheme, tls) == ["owner@example.com"]


@pytest.mark.parametrize(("scheme", "tls"), [("smtp+tls", STARTTLS), ("smtps", AT_ONCE)])
@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ({"password": "mistaken"}, "did not accept the name and password"),
        ({"password": "mistaken-ş"}, "did not accept the name and password"),
        ({"is_trusted": False}, "certificate is not trusted"),
    ],
)
def test_the_status_page_names_the_fault(deliver, client_of, scheme, tls, fault, words):
    assert deliver(scheme, tls, **fault) == []
    page = client_of(make_user(is_superuser=True)).get("/status/").text
    assert words in page
    assert "mistaken" not in page
    assert not Digest.objects.exists()
