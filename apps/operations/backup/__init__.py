"""A backup is a ZIP file: a manifest, and one file of JSON lines for each table.

It names no database engine, so it moves an installation from SQLite to PostgreSQL. It lists its
migrations, so a later release restores it as it was and then migrates it.
"""

from apps.operations.backup.reading import restore_backup
from apps.operations.backup.writing import write_backup

__all__ = ["restore_backup", "write_backup"]
