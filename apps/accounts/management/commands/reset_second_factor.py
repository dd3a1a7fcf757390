from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand

from apps.accounts.management.users import user_named
from apps.accounts.second_factor.services import remove
from apps.core.commands import plain_errors


class Command(BaseCommand):
    help = "Remove the second factor of someone who has lost both their phone and recovery codes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")

    def handle(self, username: str, **options: Any) -> None:
        with plain_errors():
            remove(None, user_named(username))
        self.stdout.write(f"{username} is signed out everywhere, and can set up a new one.")
