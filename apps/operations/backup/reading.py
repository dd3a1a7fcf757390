import json
import zlib
from itertools import islice
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.color import no_style
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.loader import MigrationLoader
from django.db.models import Model
from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core.errors import Conflict, Invalid
from apps.operations.backup import tables
from apps.projects.models import Project

_DAMAGE = (BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError, ValidationError)


def restore_backup(path: Path) -> int:
    """Fill an empty database, wholly or not at all. Returns the number of rows."""
    try:
        with ZipFile(path) as archive:
            manifest = _read_manifest(archive)
            migrations = {(app, name) for app, name in manifest["migrations"]}
            loader = MigrationLoader(connection)
            if not migrations <= set(loader.graph.nodes):
                raise Invalid(_("A newer release made this backup. Upgrade first."))
            _refuse_if_in_use()
            _migrate_to(migrations)
            _load(archive, tables.models_at(loader, migrations), manifest["rows"])
    except (*_DAMAGE, DataError, IntegrityError) as error:
        message = _("This is not an FMEA backup, or it is damaged (%(reason)s).")
        raise Invalid(message % {"reason": error}, place=str(path)) from error
    call_command("migrate", interactive=False, verbosity=0)
    return sum(manifest["rows"].values())


def _read_manifest(archive: ZipFile) -> dict[str, Any]:
    manifest = json.loads(archive.read(tables.MANIFEST))
    if manifest["format"] != tables.FORMAT:
        raise ValueError(manifest["format"])
    if manifest["version"] > tables.VERSION:
        raise Invalid(_("A newer release made this backup. Upgrade first."))
    return manifest


def _refuse_if_in_use() -> None:
    present = connection.introspection.table_names()
    for rows in (User.objects.all(), Project.objects.filter(example="")):
        if rows.model._meta.db_table in present and rows.exists():
            raise Conflict(
                _(
                    "This database already has people or projects, and a restore never "
                    "overwrites them. Point FMEA_DATA_DIR or DATABASE_URL at an empty one."
                )
            )


def _migrate_to(wanted: set[tuple[str, str]]) -> None:
    """Give the empty database the tables that the backup came from, undoing later migrations."""
    executor = MigrationExecutor(connection)
    applied = set(executor.loader.applied_migrations)
    in_order = executor.migration_plan(executor.loader.graph.leaf_nodes(), clean_start=True)
    steps = {(step.app_label, step.name): step for step, _backwards in in_order}
    undo = [(step, True) for key, step in reversed(steps.items()) if key in applied - wanted]
    do = [(step, False) for key, step in steps.items() if key in wanted - applied]
    for plan in filter(None, (undo, do)):
        MigrationExecutor(connection).migrate([], plan=plan)


@transaction.atomic
def _load(archive: ZipFile, models: list[type[Model]], counts: dict[str, int]) -> None:
    # Migrating fills in permissions and the starter library; the backup's own rows replace them.
    names = [model._meta.db_table for model in models]
    connection.ops.execute_sql_flush(connection.ops.sql_flush(no_style(), names))
    for model in models:
        label = model._meta.label_lower
        if label not in tables.LEFT_OUT and _load_table(archive, model) != counts[label]:
            raise ValueError(label)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), models):
            cursor.execute(statement)


def _load_table(archive: ZipFile, model: type[Model]) -> int:
    fields = model._meta.concrete_fields
    for field in fields:
        vars(field).update(auto_now=False, auto_now_add=False)  # keep the stored times
    count = 0
    with archive.open(tables.entry_name(model)) as entry:
        while lines := list(islice(entry, tables.rows_at_a_time(model))):
            rows = [json.loads(line) for line in lines]
            model._base_manager.bulk_create(
                model(*[field.to_python(row[field.attname]) for field in fields]) for row in rows
            )
            count += len(rows)
    return count
