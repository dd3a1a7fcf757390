from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from apps.core.commands import plain_errors
from apps.operations.backup import restore_backup


class Command(BaseCommand):
    help = _("Fill an empty database from a backup.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help=_("a file written by `fmea backup`"))

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        with plain_errors():
            rows = restore_backup(file)
        self.stdout.write(_("Restored %(file)s. Rows: %(rows)d.") % {"file": file, "rows": rows})
