from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from apps.core.commands import plain_errors
from apps.operations.backup import write_backup
from apps.operations.reserve import give_up_reserve_if_full


class Command(BaseCommand):
    help = _("Write the whole database, photos included, to one file.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help=_("the ZIP file to write"))

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with plain_errors():
            give_up_reserve_if_full()
            rows = write_backup(file)
        self.stdout.write(_("Saved to %(file)s. Rows: %(rows)d.") % {"file": file, "rows": rows})
