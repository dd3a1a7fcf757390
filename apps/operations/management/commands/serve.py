import signal
import socket
import sys
from argparse import ArgumentParser
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.utils.translation import gettext as _

from apps.core.commands import plain_errors
from apps.core.jobs.embedded import EmbeddedRunner
from apps.operations import reserve, room
from apps.operations.first_start import prepare
from apps.operations.server import create_server


class Command(BaseCommand):
    help = _("Migrate, then serve the application.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--host",
            nargs="?",
            default="127.0.0.1",
            const="0.0.0.0",
            help=_("the address to listen on; alone, it lets phones in the room connect"),
        )
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--demo", action="store_true", help=_("load the example studies"))

    def handle(self, *args: Any, host: str, port: int, demo: bool, **options: Any) -> None:
        listener = self.listen(host, port)
        port = listener.getsockname()[1]
        hosts = room.room_hosts(host)
        own_host = "127.0.0.1" if host in room.EVERY_INTERFACE else room.in_url(host)
        own_url = settings.BASE_URL or f"http://{own_host}:{port}"
        settings.SERVED_AT = own_url
        if hosts:
            settings.ALLOWED_HOSTS = [*settings.ALLOWED_HOSTS, *hosts, *room.own_names()]
            settings.BASE_URL = settings.BASE_URL or f"http://{hosts[0]}:{port}"

        with plain_errors():
            notes = prepare(demo=demo, base_url=own_url)
        reserve.stay_readable()
        connection.close()
        scheme = "https" if settings.BASE_URL.startswith("https://") else "http"
        server = create_server(get_wsgi_application(), listener, url_scheme=scheme)
        EmbeddedRunner().start()

        lines = [_("FMEA is running at %(url)s") % {"url": own_url}]
        if hosts:
            lines.append(_("Address for the room: %(url)s") % {"url": settings.BASE_URL})
        with suppress(OSError):  # the output may go to a file on a full disk
            self.stdout.write("\n".join([*lines, *notes, _("Press Ctrl+C to stop.")]))
            self.stdout.flush()
        signal.signal(signal.SIGTERM, lambda *_arguments: sys.exit())
        server.run()

    def listen(self, host: str, port: int) -> socket.socket:
        family = socket.AF_INET6 if ":" in host else socket.AF_INET
        try:
            return socket.create_server((host, port), family=family)
        except (OSError, OverflowError) as error:
            message = _("Cannot listen on %(host)s, port %(port)d: %(reason)s. Try another --port.")
            raise CommandError(message % {"host": host, "port": port, "reason": error}) from error
