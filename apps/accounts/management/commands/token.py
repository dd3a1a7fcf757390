from argparse import ArgumentParser
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from apps.accounts.management.users import user_named
from apps.accounts.services import TOKEN_DAYS, create_token
from apps.core.errors import Refusal


class Command(BaseCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="fmea token", help="its name on the profile page")
        parser.add_argument("--read-only", action="store_true", help="refuse every change")
        parser.add_argument(
            "--days",
            type=int,
            default=TOKEN_DAYS,
            help="how long it lasts; 0 is for ever (default: %(default)s)",
        )

    def handle(self, username: str, name: str, read_only: bool, days: int, **options: Any) -> None:
        user = user_named(username)
        try:
            _token, secret = create_token(user, name, read_only=read_only, days=days or None)
        except Refusal as refusal:
            raise CommandError(refusal) from refusal
        self.stdout.write(secret)
