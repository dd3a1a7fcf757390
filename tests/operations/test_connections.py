"""Both servers with a trivial application, under a crowd and under stalled clients."""

import errno
import resource
import select
import sys
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from unittest.mock import patch

import pytest
from waitress import buffers
from waitress.adjustments import Adjustments

from apps.operations import server
from tests.factories import ROOT
from tests.processes.servers import Process, free_port

pytestmark = pytest.mark.once

APPLICATION = """
def application(environ, start_response):
    with open(__file__):
        size = str(len(environ["wsgi.input"].read())).encode()
    start_response("200 OK", [("Content-Length", str(len(size)))])
    return [size]
"""
WAITRESS = """
import resource, select, socket, sys
from apps.operations import server
from trivial import application

real_select = select.select
def windows_select(*lists):
    if max(map(len, lists[:3])) > 512:
        raise ValueError("too many file descriptors in select()")
    return real_select(*lists)

if sys.argv[2] == "windows":
    del select.poll
    select.select, sys.modules["resource"] = windows_select, None
else:
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, 256))
server.IDLE_SECONDS = 0.5
listener = socket.create_server(("127.0.0.1", int(sys.argv[1])))
server.create_server(application, listener, url_scheme="http").run()
"""
# Its clock stands still, but for 20 seconds with each piece of an upload that says "slow".
GUNICORN = """
from apps.core import limits, uploads
from fmea_site import gunicorn_worker
from fmea_site.gunicorn import worker_class

pauses, pieces = [], gunicorn_worker.Worker._pieces
def timed_pieces(*arguments):
    for piece in pieces(*arguments):
        pauses.append(20 * piece.startswith(b"slow"))
        yield piece

gunicorn_worker.monotonic = lambda: sum(pauses)
gunicorn_worker.Worker._pieces = timed_pieces
gunicorn_worker.Worker.load_wsgi = gunicorn_worker.ThreadWorker.load_wsgi
uploads.largest_request = lambda path: limits.REQUEST_BYTES  # there are no routes to ask
threads, control_socket_disable = 2, True
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Returns a function that opens a connection to what it started."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for name, code in (("trivial", APPLICATION), ("laptop", WAITRESS), ("config", GUNICORN)):
        (tmp_path / f"{name}.py").write_text(code)
    port = free_port()

    def connect():
        client = stack.enter_context(closing(HTTPConnection("127.0.0.1", port, timeout=30)))
        client.connect()
        return client

    def start(command):
        arguments = command.format(port=port).split()
        process = Process([sys.executable, *arguments], tmp_path / "log", cwd=tmp_path)
        stack.callback(process.kill)
        process.wait_until(lambda: ask(connect()), [ConnectionError])
        return connect

    with ExitStack() as stack:
        yield start


def ask(client, body=None):
    client.request("POST", "/", body)
    reply = client.getresponse()
    return reply.status, reply.read()


@pytest.mark.parametrize("system", ["macos", "windows"])
def test_a_hundred_phones_with_six_connections_each_are_all_answered(start, system):
    connect = start(f"laptop.py {{port}} {system}")
    clients = []
    for _connection in range(600):
        clients.append(connect())
        assert ask(clients[-1]) == (200, b"0")
    assert {ask(client, b"abc") for client in clients} == {(200, b"3")}


def test_connections_that_say_nothing_give_way(start):
    connect = start("laptop.py {port} macos")
    for _connection in range(100):
        connect()
    assert ask(connect()) == (200, b"0")


@pytest.mark.parametrize(("hard", "expected"), [(resource.RLIM_INFINITY, 1000), (256, 88)])
def test_the_limit_on_files_is_raised_as_far_as_allowed(hard, expected):
    with (
        patch.object(resource, "getrlimit", return_value=(256, hard)),
        patch.object(resource, "setrlimit"),
    ):
        assert server.connection_limit() == expected


def test_an_upload_without_room_is_heard_out_and_marked():
    request, piece = server.Request(Adjustments()), b"x" * 300_000
    request.received(b"POST / HTTP/1.1\r\nContent-Length: 900000\r\n\r\n")
    with patch.object(buffers, "TempfileBasedBuffer", side_effect=OSError(errno.ENOSPC, "")):
        for _piece in range(3):
            assert not request.completed
            request.received(piece)
    assert request.completed
    assert (request.headers["X_BODY_LOST"], request.get_body_stream().read()) == ("1", b"")


def test_stalled_uploads_hold_up_nobody_and_are_dropped(start):
    connect = start("-m gunicorn -c config.py -b 127.0.0.1:{port} trivial")
    head = b"POST / HTTP/1.1\r\nHost: x\r\nContent-Length: 9000\r\n\r\n"
    stalled = [connect().sock for _upload in range(8)]
    for number, client in enumerate(stalled):
        client.sendall(head + b"abc" if number % 2 else head[:20])
    assert ask(connect(), b"x" * 2_000_000) == (200, b"2000000")
    assert ask(connect(), iter([b"in", b"chunks"])) == (200, b"8")
    assert select.select(stalled, [], [], 0)[0] == []

    # This one takes longer than the server's patience, but never pauses for that long.
    slow = connect()
    slow.putrequest("POST", "/")
    slow.putheader("Content-Length", 2000)
    slow.endheaders(b"slow" * 256)  # two pieces
    assert [client.recv(1) for client in stalled] == [b""] * 8
    slow.send(b"x" * 976)
    assert slow.getresponse().read() == b"2000"
