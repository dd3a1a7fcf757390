from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from apps.core.commands import plain_errors
from apps.operations.first_start import prepare


class Command(BaseCommand):
    help = _("Migrate and print the first administrator's link, without serving.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--demo", action="store_true", help=_("load the example studies"))

    def handle(self, *args: Any, demo: bool, **options: Any) -> None:
        with plain_errors():
            notes = prepare(demo=demo, base_url=settings.BASE_URL)
        for line in notes:
            self.stdout.write(line)
