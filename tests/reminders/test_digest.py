"""Against a real SMTP server on loopback."""

import socket
from concurrent.futures import ThreadPoolExecutor
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.core.cache import cache
from django.db import connection
from django.test import Client

from apps.core.jobs.queue import enqueue, tick
from apps.operations.status import failed_jobs
from apps.reminders.digest import send_digests
from apps.reminders.services import refresh_reminders
from tests.actions.tools import add
from tests.factories import make_user
from tests.processes.servers import free_port, wait_for

HANG_UP = "500 Never heard"


class Sink:
    def __init__(self):
        self.mails = []
        self.refusals = {}
        self.hangs_up = False

    async def handle_EHLO(self, server, session, envelope, hostname, replies):
        session.host_name = hostname
        return [self.refusals["HELO"]] if "HELO" in self.refusals else replies

    async def handle_HELO(self, server, session, envelope, hostname):
        return self.refusals["HELO"]

    async def handle_MAIL(self, server, session, envelope, address, options):
        envelope.mail_from = None if address in self.refusals else address
        return self.refusals.get(address, "250 OK")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.refusals.get(address) == HANG_UP:
            server.transport.close()
        if address in self.refusals:
            return self.refusals[address]
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        if "DATA" in self.refusals:
            return self.refusals["DATA"]
        self.mails.append(message_from_bytes(envelope.content, policy=policy.default))
        if self.hangs_up:
            server.transport.close()
        return "250 OK"

    @property
    def recipients(self):
        return [mail["To"] for mail in self.mails]


@pytest.fixture
def server(settings):
    server = Controller(Sink(), hostname="127.0.0.1", port=free_port(), server_hostname="localhost")
    server.start()
    settings.MAIL_ENABLED = True
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.EMAIL_HOST, settings.EMAIL_PORT = server.hostname, server.port
    settings.BASE_URL = "https://fmea.example"
    yield server
    server.stop()


@pytest.fixture
def sink(server):
    return server.handler


def assign(team, user, text="Fit a guard", address="owner@example.com"):
    user.email = address
    user.save()
    action = add(team, text=text, owner=team.seat(user))
    refresh_reminders()
    return action


def test_the_periodic_job_sends_one_digest_with_the_text_as_typed(team, sink, run_jobs):
    action = assign(team, team.member, "Çelik <b>&</b>\r\nBcc: other@example.com")
    assign(team, team.member, "Earth the tank")
    assign(team, team.teammate, address="")
    tick()
    run_jobs()

    (mail,) = sink.mails
    assert (mail["To"], mail["Bcc"]) == ("owner@example.com", None)
    assert mail["Subject"] == "FMEA: 2 reminders"
    assert "Çelik <b>&</b> Bcc: other@example.com" in mail.get_content()
    assert f"https://fmea.example{action.get_absolute_url()}" in mail.get_content()


def test_what_comes_later_waits_for_the_next_day_and_nothing_is_repeated(team, sink, days_pass):
    assign(team, team.member)
    send_digests()
    assign(team, team.member, "Earth the tank")
    send_digests()
    assert len(sink.mails) == 1
    for _day in range(2):
        days_pass(1)
        send_digests()
    assert len(sink.mails) == 2
    assert "Earth the tank" in sink.mails[1].get_content()
    assert "Fit a guard" not in sink.mails[1].get_content()


@pytest.mark.django_db(transaction=True)
def test_workers_that_race_send_it_once(team, sink):
    def work(_worker):
        try:
            send_digests()
        finally:
            connection.close()

    assign(team, team.member)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert len(sink.mails) == 1


def test_a_server_that_is_down_or_busy_costs_nobody_their_digest(team, server, sink, settings):
    assign(team, team.member)
    with socket.socket() as not_listening:
        not_listening.bind((server.hostname, 0))
        settings.EMAIL_PORT = not_listening.getsockname()[1]
        send_digests()
    settings.EMAIL_PORT = server.port
    sink.refusals["owner@example.com"] = "451 Try again later"
    send_digests()
    assert sink.mails == []
    sink.refusals.clear()
    send_digests()
    assert sink.recipients == ["owner@example.com"]


def test_one_dead_address_holds_up_nobody_else(team, sink):
    assign(team, team.member, address="gone@example.com")
    assign(team, team.teammate)
    sink.refusals["gone@example.com"] = "550 No such mailbox"
    send_digests()
    sink.refusals.clear()
    send_digests()
    assert sink.recipients == ["owner@example.com"]


@pytest.mark.parametrize("step", ["owner@example.com", "DATA"])
def test_what_was_refused_for_good_goes_with_the_next_days_digest(team, sink, days_pass, step):
    assign(team, team.member)
    sink.refusals[step] = "552 Mailbox full"
    send_digests()
    sink.refusals.clear()
    send_digests()
    assert sink.mails == []
    days_pass(1)
    send_digests()
    assert "Fit a guard" in sink.mails[0].get_content()


@pytest.mark.parametrize("reply", ["421 Closing", "550 She has blocked this sender", HANG_UP])
def test_a_server_that_closes_on_one_person_costs_the_next_nothing(team, sink, reply):
    assign(team, team.member, address="first@example.com")
    assign(team, team.teammate)
    sink.refusals["first@example.com"] = reply
    send_digests()
    assert sink.recipients == ["owner@example.com"]
    sink.refusals.clear()
    send_digests()
    assert sorted(sink.recipients) == ["first@example.com", "owner@example.com"]


@pytest.mark.parametrize(
    ("address", "reply"),
    [
        ("fmea@localhost", "530 Sign in first"),
        ("fmea@localhost", "553 Not your address"),
        ("owner@example.com", "553 Sender address rejected"),
        ("owner@example.com", "554 5.7.1 Relay access denied"),
        ("HELO", "554 Not from this network"),
        ("DATA", "530 Sign in first"),
        ("DATA", "553 Not your address"),
        ("DATA", "550 5.7.60 Client may not send as this user"),
    ],
)
def test_a_refused_sender_uses_up_no_digest_and_is_shown(team, sink, run_jobs, address, reply):
    assign(team, team.member)
    sink.refusals[address] = reply
    for _twice in range(2):
        enqueue("reminders")
        run_jobs()
    (failed,) = failed_jobs()
    assert reply[4:] in failed.reason
    sink.refusals.clear()
    send_digests()
    assert sink.recipients == ["owner@example.com"]


def test_without_a_base_url_links_go_to_where_it_is_served(team, sink, settings):
    settings.BASE_URL, settings.SERVED_AT = "", "http://127.0.0.1:8123"
    action = assign(team, team.member)
    send_digests()
    assert f"http://127.0.0.1:8123{action.get_absolute_url()}" in sink.mails[0].get_content()


def test_a_worker_links_to_where_the_reader_or_an_administrator_signed_in(team, sink, settings):
    settings.BASE_URL, settings.SERVED_AT, settings.ALLOWED_HOSTS = "", "", ["*"]
    own, others = assign(team, team.member), assign(team, team.teammate)
    administrator = make_user(is_superuser=True)
    hosts = {administrator: "fmea.mill:8000", team.member: "10.0.0.7", team.viewer: "other.test"}
    for user, host in hosts.items():
        user.set_password("right")
        user.save()
        given = {"username": user.username, "password": "right"}
        assert Client(headers={"Host": host}).post("/accounts/login/", given).status_code == 302
    send_digests()
    to_member, to_teammate = (mail.get_content() for mail in sink.mails)
    assert f"http://10.0.0.7{own.get_absolute_url()}" in to_member
    assert f"http://fmea.mill:8000{others.get_absolute_url()}" in to_teammate


def test_the_status_page_shows_a_password_link_that_was_refused(db, sink, client, client_of):
    cache.clear()
    user = make_user(email="gone@example.com")
    sink.refusals[user.email] = "550 No such mailbox"
    assert client.post("/accounts/forgotten-password/", {"email": user.email}).status_code == 302
    assert "No such mailbox" in client_of(make_user(is_superuser=True)).get("/status/").text


def test_a_mail_whose_receipt_was_lost_is_not_sent_again(team, sink, days_pass):
    assign(team, team.member)
    sink.hangs_up = True
    send_digests()
    sink.hangs_up = False
    days_pass(1)
    send_digests()
    assert len(sink.mails) == 1


def test_without_smtp_nothing_is_sent(team, sink, settings):
    settings.MAIL_ENABLED = False
    assign(team, team.member)
    send_digests()
    assert sink.mails == []


def test_celery_beat_has_a_worker_send_it(company, server):
    company.env["EMAIL_URL"] = f"smtp://{server.hostname}:{server.port}"
    company.python(
        "from tests.factories import make_team; from tests.reminders.test_digest import assign;"
        "team = make_team(); assign(team, team.member)"
    )
    company.worker(concurrency=1)
    company.start("celery", "-A", "fmea_site", "beat")
    wait_for(lambda: server.handler.mails, "the digest")
    assert server.handler.recipients == ["owner@example.com"]
