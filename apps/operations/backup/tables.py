"""What writing and reading a backup agree on."""

from collections.abc import Iterable

from django.db.migrations.loader import MigrationLoader
from django.db.models import BinaryField, Model, TextField

FORMAT = "fmea-backup"
VERSION = 1
MANIFEST = "manifest.json"

# A stolen backup should sign nobody in.
LEFT_OUT = {"sessions.session"}


def models_at(loader: MigrationLoader, migrations: Iterable[tuple[str, str]]) -> list[type[Model]]:
    """The models as those migrations left them, whatever the code says today."""
    state = loader.project_state(list(migrations))
    models = state.apps.get_models(include_auto_created=True)
    return [model for model in models if not model._meta.proxy]


def entry_name(model: type[Model]) -> str:
    return f"tables/{model._meta.label_lower}.jsonl"


def columns(model: type[Model]) -> list[str]:
    return [field.attname for field in model._meta.concrete_fields]


def rows_at_a_time(model: type[Model]) -> int:
    """Few, where one row can hold a photo, a report or a whole study."""
    is_bulky = any(
        isinstance(field, BinaryField) or (isinstance(field, TextField) and not field.editable)
        for field in model._meta.concrete_fields
    )
    return 10 if is_bulky else 1000
