"""waitress, kept within the files and sockets that the system allows.

A browser holds up to six connections, so a full room wants 600. macOS allows a process 256 files
unless it asks for more, and Windows watches at most 512 sockets.
"""

import select
import socket
import sys
import time
from contextlib import suppress
from functools import cached_property
from io import BytesIO
from typing import Any

from waitress.adjustments import Adjustments
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser
from waitress.receiver import FixedStreamReceiver
from waitress.server import TcpWSGIServer
from waitress.utilities import RequestEntityTooLarge

from apps.core import disk, limits
from apps.operations.bodies import MOST_BYTES_DROPPED, Allowance

THREADS = 8
MOST_CONNECTIONS = 1000
MOST_WITH_SELECT = 450
OWN_FILES = 80  # the database for each thread, fonts, templates and temporary files
FILES_PER_CONNECTION = 2  # its socket, and an upload or a static file
KEPT_ALIVE_SHARE = 0.75
IDLE_SECONDS = 5
STALLED_SECONDS = 30


def connection_limit() -> int:
    """Raises the limit on open files as far as is needed and allowed."""
    most = MOST_CONNECTIONS if hasattr(select, "poll") else MOST_WITH_SELECT
    try:
        import resource
    except ImportError:  # Windows
        return most
    wanted = OWN_FILES + most * FILES_PER_CONNECTION
    files, allowed = (
        wanted if limit == resource.RLIM_INFINITY else limit
        for limit in resource.getrlimit(resource.RLIMIT_NOFILE)
    )
    if files < wanted:
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (min(wanted, allowed), allowed))
            files = min(wanted, allowed)
    return min(most, max((files - OWN_FILES) // FILES_PER_CONNECTION, THREADS))


class _Nowhere:
    """A buffer that keeps nothing."""

    def append(self, data: bytes) -> None:
        pass

    def close(self) -> None:
        pass

    def getfile(self) -> None:
        return None


class Request(HTTPRequestParser):
    body_rcv: Any
    completed: bool
    error: Any
    is_left_unread = False

    def received(self, data: bytes) -> int:
        try:
            used = super().received(data)
            if self._is_unwelcome():
                self._leave_unread()
                return len(data)
            if self.completed and self.body_rcv is not None:
                self.get_body_stream().flush()
            return used
        except OSError as error:
            if not disk.is_cause_of(error):
                raise
        with suppress(OSError):
            self.close()
        # The rest is read and dropped: a client that is still sending would not hear the reason.
        rest = 0 if self.completed else self.content_length - self.body_bytes_received - len(data)
        self.body_rcv = FixedStreamReceiver(rest, _Nowhere()) if rest > 0 else None
        self.completed = rest <= 0
        self.headers |= {disk.BODY_LOST.upper().replace("-", "_"): "1", "CONNECTION": "close"}
        return len(data)

    def get_body_stream(self) -> Any:
        return super().get_body_stream() or BytesIO()

    @cached_property
    def _allowance(self) -> Allowance:
        given = (self.headers.get(name, "") for name in ("COOKIE", "AUTHORIZATION"))
        return Allowance(self.path, *given)

    @property
    def _size(self) -> int:
        """As announced, or of the chunks so far."""
        return len(self.body_rcv) if self.chunked else self.content_length

    def _is_unwelcome(self) -> bool:
        is_sound = self.error is None or isinstance(self.error, RequestEntityTooLarge)
        return self.body_rcv is not None and is_sound and not self._allowance.admits(self._size)

    def _leave_unread(self) -> None:
        """The application answers at once, in our words."""
        self.headers |= {"CONTENT_LENGTH": str(self._size), "CONNECTION": "close"}
        self.close()
        self.body_rcv = self.error = None
        self.expect_continue = False
        self.completed = self.is_left_unread = True


class Channel(HTTPChannel):
    parser_class = Request
    will_close: bool
    owes_hearing = False
    dropped: int | None = None
    """How much of an unread body has come since its refusal was sent."""

    def received(self, data: bytes) -> bool:
        if self.dropped is None:
            return super().received(data)
        self.dropped += len(data)
        self.will_close |= self.dropped > MOST_BYTES_DROPPED
        return True

    def handle_close(self) -> None:
        """A client that is still sending would get a reset, and never read why it was refused."""
        if not (self.owes_hearing and self.will_close):
            return super().handle_close()
        self.owes_hearing, self.will_close, self.dropped = False, False, 0
        with suppress(OSError):
            self.socket.shutdown(socket.SHUT_WR)
        return None

    def service(self) -> None:
        self.owes_hearing = getattr(self.requests[0], "is_left_unread", False)
        # Announcing a close loses no request, which closing an idle connection might.
        if len(self.server.active_channels) > self.adj.connection_limit * KEPT_ALIVE_SHARE:
            self.requests[0].headers["CONNECTION"] = "close"
        super().service()

    def give_way(self, now: float) -> None:
        is_under_way = self.request is not None or self.total_outbufs_len
        patience = STALLED_SECONDS if is_under_way else IDLE_SECONDS
        if not self.requests and now - self.last_activity > patience:
            self.will_close = True
            with suppress(OSError):  # or a socket that takes no more would never come up again
                self.socket.shutdown(socket.SHUT_RDWR)


class Server(TcpWSGIServer):
    """At its limit, newcomers wait while idle connections are dropped."""

    channel_class = Channel

    def readable(self) -> bool:
        is_listening = super().readable()
        if self.in_connection_overflow:
            now = time.time()
            for channel in list(self.active_channels.values()):
                channel.give_way(now)
        return bool(is_listening)


def create_server(application: Any, listener: socket.socket, *, url_scheme: str) -> Server:
    options = Adjustments(
        sockets=[listener],
        threads=THREADS,
        connection_limit=connection_limit(),
        asyncore_use_poll=True,
        # Only a backstop: `Request` applies each route's own limit.
        max_request_body_size=limits.STUDY_BYTES + 3 * limits.UPLOAD_BYTES,
        # A reply is in memory already, and must not need the disk.
        outbuf_overflow=sys.maxsize,
        url_scheme=url_scheme,
        ident="fmea",
    )
    address = (listener.family, listener.type, listener.proto, listener.getsockname())
    return Server(application, _sock=listener, adj=options, sockinfo=address, bind_socket=False)
