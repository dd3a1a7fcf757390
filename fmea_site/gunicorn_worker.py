"""gunicorn's threaded worker, in which a slow client holds none of the threads that serve.

Many cheap threads wait for requests to arrive whole. Only then does one of the few that keep a
database connection take over.

The apps are imported late, since the master must not hold their code.
"""

import socket
import struct
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from io import BytesIO
from tempfile import SpooledTemporaryFile
from time import monotonic
from typing import IO, Any

from gunicorn.arbiter import Arbiter
from gunicorn.workers.gthread import ThreadWorker

from fmea_site.cli import load_settings_or_exit

WAITING_THREADS = 64
# For a request's headers, for each piece of its body, and for a client to take more of a reply.
PATIENCE_SECONDS = 30
SMALLEST_PIECE, LARGEST_PIECE = 512, 16 * 1024


class Worker(ThreadWorker):
    def get_thread_pool(self) -> ThreadPoolExecutor:
        self.awaited: dict[Any, float] = {}  # connections, and since when we have waited
        self.serving = ThreadPoolExecutor(self.cfg.threads)
        return ThreadPoolExecutor(WAITING_THREADS)

    def load_wsgi(self) -> None:
        load_settings_or_exit(Arbiter.WORKER_BOOT_ERROR)
        super().load_wsgi()
        from apps.operations import reserve

        reserve.make_room_to_read()
        reserve.stay_readable()

    def notify(self) -> None:
        """The main loop calls this at least once a second."""
        super().notify()
        for conn, since in self.awaited.copy().items():
            if monotonic() - since > PATIENCE_SECONDS:
                _hang_up(conn)

    def handle(self, conn: Any) -> Any:
        if not conn.initialized:
            with suppress(OSError):  # gunicorn resets Python's own time-out, but not the system's
                limit = struct.pack("ll", PATIENCE_SECONDS, 0)
                conn.sock.setsockopt(socket.SOL_SOCKET, socket.SO_SNDTIMEO, limit)
        self.awaited[conn] = monotonic()
        try:
            return super().handle(conn)
        finally:
            self.awaited.pop(conn, None)

    def handle_request(self, req: Any, conn: Any) -> Any:
        from apps.operations.bodies import MOST_BYTES_DROPPED

        arriving = req.body
        try:
            req.body = self._whole_body(req, conn)
            del self.awaited[conn]
            is_kept_alive = self.serving.submit(super().handle_request, req, conn).result()
            for _dropped in self._pieces(arriving, 0, lambda n: n <= MOST_BYTES_DROPPED, conn):
                pass
            return is_kept_alive
        except (BlockingIOError, EOFError):
            _hang_up(conn)
            return False
        finally:
            if req.body is not arriving:
                req.body.close()
                req.body = arriving

    def _whole_body(self, req: Any, conn: Any) -> IO[bytes]:
        from apps.core import disk, limits
        from apps.operations.bodies import Allowance

        headers = dict(req.headers)
        length = int(headers.get("CONTENT-LENGTH", 0))
        if not (length or "TRANSFER-ENCODING" in headers):
            return req.body
        given = (headers.get(name, "") for name in ("COOKIE", "AUTHORIZATION"))
        admits = Allowance(req.path, *given).admits
        if not admits(length):
            return BytesIO()  # to be refused unread
        if headers.get("EXPECT", "").lower() == "100-continue":
            conn.sock.sendall(b"HTTP/1.1 100 Continue\r\n\r\n")
        spool = SpooledTemporaryFile(limits.MEGABYTE)  # noqa: SIM115
        pieces = self._pieces(req.body, length, admits, conn)
        try:
            for piece in pieces:
                spool.write(piece)
            spool.seek(0)
        except Exception as error:
            with suppress(OSError):
                spool.close()
            if not disk.is_cause_of(error):
                raise
            for _dropped in pieces:  # a client that is still sending would not hear the reason
                pass
            req.headers.append((disk.BODY_LOST.upper(), "1"))
            return BytesIO()
        return spool

    def _pieces(
        self, body: IO[bytes], length: int, admits: Callable[[int], bool], conn: Any
    ) -> Iterator[bytes]:
        """Stops just past the limit, so that the application sees that there was more."""
        size = 0
        while admits(size):
            self.awaited[conn] = monotonic()
            if not (piece := body.read(min(max(size // 8, SMALLEST_PIECE), LARGEST_PIECE))):
                break
            size += len(piece)
            yield piece
        if size < length:
            raise EOFError


def _hang_up(conn: Any) -> None:
    """Wakes the thread that waits for this connection, which then closes it."""
    with suppress(OSError):
        conn.sock.shutdown(socket.SHUT_RDWR)
