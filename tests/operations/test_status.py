from unittest.mock import patch

import pytest
from django.db import OperationalError
from django.utils import timezone

from apps.core.models import Job
from apps.operations import room
from tests.factories import make_user
from tests.processes.servers import free_port

pytestmark = pytest.mark.django_db


def test_health_follows_the_database(client):
    assert client.get("/healthz").status_code == 200
    with patch.object(Job.objects, "exists", side_effect=OperationalError):
        assert client.get("/healthz").status_code == 503


def test_only_an_administrator_sees_the_status(client_of):
    assert client_of(make_user(is_staff=True)).get("/status/").status_code == 403


def test_status_shows_the_queue_and_failed_jobs(client_of):
    Job.objects.bulk_create([Job(kind="report", lane="slow") for _ in range(2)])
    Job.objects.create(
        kind="report",
        lane="slow",
        status="failed",
        error="<Out of ink>",
        finished_at=timezone.now(),
    )
    page = client_of(make_user(is_superuser=True)).get("/status/")
    assert [lane.waiting for lane in page.context["lanes"]] == [0, 2]
    assert "&lt;Out of ink&gt;" in page.text
    assert "No worker" in page.text


def test_status_says_when_the_broker_is_down(client_of, settings, monkeypatch):
    monkeypatch.delenv("CELERY_BROKER_URL", raising=False)
    settings.CELERY_BROKER_URL = f"redis://127.0.0.1:{free_port()}/0"
    assert "Redis does not answer" in client_of(make_user(is_superuser=True)).get("/status/").text


def test_the_room_gets_a_real_adapters_address_first():
    def adapter(name, *addresses):
        return room.ifaddr.Adapter(name, name, [room.ifaddr.IP(ip, 24, name) for ip in addresses])

    adapters = [
        adapter("lo", "127.0.0.1"),
        adapter("docker0", "203.0.113.1"),
        adapter("wlan0", "192.0.2.7"),
    ]
    with patch.object(room.ifaddr, "get_adapters", return_value=adapters):
        assert room.room_hosts("0.0.0.0") == ["192.0.2.7", "203.0.113.1"]
        assert room.room_hosts("127.0.0.1") == []
        assert room.room_hosts("192.0.2.9") == ["192.0.2.9"]


@pytest.mark.parametrize(
    "description",
    [
        "VirtualBox Host-Only Ethernet Adapter",
        "VMware Virtual Ethernet Adapter for VMnet8",
        "Hyper-V Virtual Ethernet Adapter #2",
        "TAP-Windows Adapter V9",
        "WireGuard Tunnel",
        "Cisco AnyConnect Secure Mobility Client Virtual Miniport Adapter for Windows x64",
        "Fortinet SSL VPN Virtual Ethernet Adapter",
        "Microsoft Wi-Fi Direct Virtual Adapter",
    ],
)
def test_on_windows_the_room_gets_no_virtual_adapters_address(description):
    adapters = [
        room.ifaddr.Adapter("{id}", name, [room.ifaddr.IP(address, 24, "Ethernet 2")])
        for name, address in ((description, "203.0.113.9"), ("Realtek PCIe GbE", "192.0.2.7"))
    ]
    with patch.object(room.ifaddr, "get_adapters", return_value=adapters):
        assert room.room_hosts("0.0.0.0")[0] == "192.0.2.7"
