"""The `fmea` command, which is also manage.py."""

import io
import os
import secrets
import sys
from importlib import import_module

# These read a file and write a file, so they must work where no data folder can be made.
FILE_COMMANDS = {"score", "report"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")
    if FILE_COMMANDS.intersection(sys.argv[1:2]):
        os.environ["DATABASE_URL"] = "sqlite://:memory:"
        os.environ["FMEA_SECRET_KEY"] = secrets.token_urlsafe()
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console or pipe that lacks a letter must not fail a command that has done its work.
        sys.stdout.reconfigure(errors="backslashreplace")

    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as fault:
        sys.exit(str(fault))
    execute_from_command_line(sys.argv)
