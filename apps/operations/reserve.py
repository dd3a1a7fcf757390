"""Even to read, SQLite needs a -shm file, which it deletes when its last connection closes."""

import os
import sqlite3
from contextlib import suppress
from pathlib import Path

from apps.core import disk

_SHM_BYTES = 32 * 1024
_RESERVE_BYTES = 4 * _SHM_BYTES
_held: list[sqlite3.Connection] = []


def _reserve() -> Path | None:
    database = disk.sqlite_file()
    return database.with_name(f"{database.name}-reserve") if database else None


def give_up_reserve_if_full() -> bool:
    """Only if no other process has the database open. Returns whether the disk is full."""
    if not ((reserve := _reserve()) and disk.database_is_full()):
        return False
    shared = Path(f"{disk.sqlite_file()}-shm")
    with suppress(OSError):
        # A command that failed for lack of room leaves a stub of it behind.
        if not shared.exists() or shared.stat().st_size < _SHM_BYTES:
            reserve.unlink()
    return True


def make_room_to_read() -> None:
    """Keep a little of the disk aside, and give it up to start on a full one."""
    if not give_up_reserve_if_full() and (reserve := _reserve()) and not reserve.exists():
        with suppress(OSError):
            reserve.write_bytes(os.urandom(_RESERVE_BYTES))


def stay_readable() -> None:
    """Hold one idle connection for as long as this process serves."""
    if (database := disk.sqlite_file()) and database.exists():
        with suppress(sqlite3.Error):  # the first request will say what is wrong
            _held.append(sqlite3.connect(database, check_same_thread=False))
            _held[-1].execute("PRAGMA schema_version").fetchall()
