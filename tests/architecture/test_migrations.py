"""A restore steps back to the backup's release, so every migration must be reversible."""

from django.db.migrations import RunPython, RunSQL, SeparateDatabaseAndState
from django.db.migrations.loader import MigrationLoader


def is_reversible(operation):
    inner = getattr(operation, "database_operations", ())
    return operation.reversible and all(map(is_reversible, inner))


def test_every_migration_can_be_reversed():
    migrations = MigrationLoader(None).disk_migrations
    assert ("projects", "0001_initial") in migrations
    one_way = [
        key for key, each in migrations.items() if not all(map(is_reversible, each.operations))
    ]
    assert one_way == []


def test_the_check_sees_each_way_of_having_no_reverse():
    one_way = [RunSQL("SELECT 1"), RunPython(print), SeparateDatabaseAndState([RunPython(print)])]
    assert not any(map(is_reversible, one_way))
