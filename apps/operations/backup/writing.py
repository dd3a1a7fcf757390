import base64
import json
from datetime import date, time
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.files import replacing
from apps.core.snapshots import consistent_read
from apps.operations.backup import tables


def write_backup(path: Path) -> int:
    """Write one moment of the database while people go on working. Returns the number of rows."""
    with (
        replacing(path, private=True) as draft,
        consistent_read(),
        ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        loader = MigrationLoader(connection)
        migrations = sorted(loader.applied_migrations)
        if not migrations:
            raise Conflict(_("This database is empty. Check FMEA_DATA_DIR and DATABASE_URL."))
        if not set(migrations) <= set(loader.graph.nodes):
            raise Conflict(_("A newer release has migrated this database. Upgrade first."))
        counts = {
            model._meta.label_lower: _write_table(archive, model)
            for model in tables.models_at(loader, migrations)
            if model._meta.label_lower not in tables.LEFT_OUT
        }
        manifest = {
            "format": tables.FORMAT,
            "version": tables.VERSION,
            "made_at": timezone.now().isoformat(),
            "migrations": migrations,
            "rows": counts,
        }
        archive.writestr(tables.MANIFEST, json.dumps(manifest, indent=1))
    return sum(counts.values())


def _write_table(archive: ZipFile, model: type[Model]) -> int:
    rows = model._base_manager.order_by("pk").values(*tables.columns(model))
    count = 0
    with archive.open(tables.entry_name(model), "w", force_zip64=True) as entry:
        for row in rows.iterator(chunk_size=tables.rows_at_a_time(model)):
            entry.write(json.dumps(row, default=_as_text).encode() + b"\n")
            count += 1
    return count


def _as_text(value: Any) -> str:
    """What each field's `to_python` reads back. DjangoJSONEncoder would cut microseconds."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return value.isoformat() if isinstance(value, date | time) else str(value)
