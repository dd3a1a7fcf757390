"""The `fmea` command, which is also manage.py."""

import gc
import io
import os
import secrets
import sys
from importlib import import_module

from apps.core.call_stack import with_stack_room
from apps.core.collector import collect_seldom

# These read a file and write a file, so they must work where no data folder can be made.
FILE_COMMANDS = {"score", "report"}


def load_settings_or_exit(status: int = 1) -> None:
    """A wrong variable ends the process with one line."""
    from django.core.exceptions import ImproperlyConfigured

    try:
        import_module(os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings"))
    except ImproperlyConfigured as fault:
        print(fault, file=sys.stderr)
        sys.exit(status)


@with_stack_room
def main() -> None:
    collect_seldom()
    if FILE_COMMANDS.intersection(sys.argv[1:2]):
        os.environ["DATABASE_URL"] = "sqlite://:memory:"
        os.environ["FMEA_SECRET_KEY"] = secrets.token_urlsafe()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console or pipe that lacks a letter must not fail a command that has done its work.
        sys.stdout.reconfigure(errors="backslashreplace")

    from django.core.management import execute_from_command_line

    load_settings_or_exit()
    try:
        execute_from_command_line(sys.argv)
    finally:
        gc.freeze()  # or Python would take every model and module apart before it exits
