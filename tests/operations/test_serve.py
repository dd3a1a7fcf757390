import re
import socket

import requests

from apps.operations import room


def test_the_room_address_is_printed_and_served_over_plain_http(laptop):
    # Any loopback address but the usual one counts as an address for the room.
    laptop.url = f"http://127.0.0.2:{laptop.port}"
    server = laptop.serve("--host", "127.0.0.2")
    assert f"Address for the room: {laptop.url}" in server.output()

    reply = requests.get(f"{laptop.url}/accounts/login/", timeout=30, allow_redirects=False)
    assert reply.status_code == 200
    assert not any(cookie.secure for cookie in reply.cookies)
    assert "Strict-Transport-Security" not in reply.headers
    foreign = requests.get(reply.url, headers={"Host": "elsewhere.example"}, timeout=30)
    assert foreign.status_code == 400
    assert "Traceback" not in foreign.text


def test_a_port_in_use_gets_one_message(laptop):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = laptop.fmea("serve", "--port", str(taken.getsockname()[1]), check=False)
    assert done.returncode == 1
    assert re.fullmatch(r".*Cannot listen on 127\.0\.0\.1.*Try another --port\.\n", done.stderr)


def test_only_an_address_that_phones_can_reach_is_offered_to_the_room():
    assert room.room_hosts("127.0.0.1") == []
    assert room.room_hosts("fd00::7") == ["[fd00::7]"]
    assert not any(host.startswith("127.") for host in room.room_hosts("0.0.0.0"))
