"""Telling a full disk from other faults. Nothing is remembered, so nothing needs a reset."""

import errno
import os
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from django.db import DatabaseError, connection, transaction
from django.http import HttpRequest
from django.utils.translation import gettext_noop

from apps.core import limits
from apps.core.logs import request_id

FULL = gettext_noop("The server's disk is full.")
# The header with which our servers hand on a request whose body they had no room for.
BODY_LOST = "X-Body-Lost"

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_SQLITE_FULL = "database or disk is full"
_SQLITE_UNSPECIFIC = (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
_POSTGRESQL_FULL = "53100"
_PROBE_BYTES = limits.MEGABYTE
_outdated_request: ContextVar[str | None] = ContextVar("outdated_request", default=None)


def is_cause_of(error: BaseException | None) -> bool:
    """Whether `error`, or one that led to it, came from a full disk."""
    while error:
        if _says_full(error):
            return True
        error = error.__cause__ or error.__context__
    return False


def _says_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        # tempfile chooses its folder by writing to each, and finds none if all are full.
        found_no_folder = "No usable temporary directory" in str(error.strerror)
        return error.errno in _NO_ROOM or (found_no_folder and temporary_folder_is_full())
    if getattr(error, "sqlite_errorcode", 0) & 0xFF in _SQLITE_UNSPECIFIC:
        return database_is_full()  # what SQLite says of a quota, or of its -shm file
    return str(error) == _SQLITE_FULL or getattr(error, "sqlstate", "") == _POSTGRESQL_FULL


@contextmanager
def unless_full() -> Iterator[None]:
    """For a write that a read can do without. A transaction around it cannot go on."""
    try:
        yield
    except DatabaseError as error:
        if connection.in_atomic_block or not is_cause_of(error):
            raise


@contextmanager
def refreshing() -> Iterator[None]:
    """For a read that first updates what it shows. If it cannot, its page says so."""
    with unless_full():
        yield
        return
    _outdated_request.set(request_id.get())


def page_context(request: HttpRequest) -> dict[str, bool]:
    return {"shows_outdated_figures": _outdated_request.get() == request_id.get()}


def sqlite_file() -> Path | None:
    is_file = connection.vendor == "sqlite" and not connection.is_in_memory_db()  # type: ignore[attr-defined]
    return Path(connection.settings_dict["NAME"]) if is_file else None


def database_is_full() -> bool:
    if connection.vendor == "postgresql":
        return _postgresql_is_full()
    file = sqlite_file()
    return file is not None and _is_full(file.parent)


def temporary_folder_is_full() -> bool:
    try:
        return _is_full(Path(tempfile.gettempdir()))
    except FileNotFoundError:
        return _is_full(Path(os.environ.get("TMPDIR") or os.environ.get("TEMP") or "/tmp"))


def _is_full(folder: Path) -> bool:
    """Tries a write: the free space that a system reports leaves out quotas and inodes."""
    try:
        with tempfile.TemporaryFile(dir=folder) as probe:
            probe.write(os.urandom(_PROBE_BYTES))  # zeros would fit on a disk that compresses
    except OSError as error:
        return error.errno in _NO_ROOM
    return False


def _postgresql_is_full() -> bool:
    """Its disk may be on another machine. This query spills to a file there, and changes no row."""
    try:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET LOCAL work_mem = '64kB'")
            cursor.execute("SELECT count(*) FROM generate_series(1, 20000)")
            transaction.set_rollback(True)
    except DatabaseError as error:
        return is_cause_of(error)
    return False
