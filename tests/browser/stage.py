"""A server that hands Chromium replies made beforehand, and static files that it may cache."""

import mimetypes
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from urllib.parse import urlsplit

from django.conf import settings
from django.contrib.staticfiles import finders

from tests.factories import photo_bytes


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        path = urlsplit(self.path).path
        if (reply := self.server.replies.pop(path, None)) is not None:
            headers = {name: text for name, text in reply.items() if name.startswith("Content-")}
            self._send(reply.content, headers)
        elif path.startswith(settings.STATIC_URL):
            file = Path(finders.find(path.removeprefix(settings.STATIC_URL)))
            self._send_file(path, file.read_bytes())
        elif path.endswith(".jpg"):
            self._send_file(path, photo_bytes((400, 300)))
        else:
            self.do_POST()

    def do_POST(self):
        """What a page polls for is left unanswered, so that the page stays as it is."""
        self.rfile.read()

    def handle(self):
        with suppress(ConnectionError):  # the browser has gone on to the next page
            super().handle()

    def log_message(self, *_parts):
        pass

    def _send_file(self, path, body):
        kind = mimetypes.guess_type(path)[0]
        self._send(body, {"Content-Type": kind, "Cache-Control": "max-age=3600"})

    def _send(self, body, headers):
        self.send_response(200)
        for name, text in headers.items():
            self.send_header(name, text)
        self.end_headers()
        self.wfile.write(body)


class Stage(ThreadingHTTPServer):
    request_queue_size = 64

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.replies = {}

    def show(self, page, reply):
        path = reply.wsgi_request.path if hasattr(reply, "wsgi_request") else "/"
        self.replies[path] = reply
        page.goto(self.url + path)


@contextmanager
def staging():
    with Stage() as stage:
        Thread(target=stage.serve_forever, daemon=True).start()
        try:
            yield stage
        finally:
            stage.shutdown()
