"""How a command writes a file: whole or not at all, and never over the installation's own."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from django.conf import settings
from django.db import connection
from django.utils.translation import gettext as _

from apps.core.errors import Invalid

_SQLITE_HEADER = b"SQLite format 3\x00"
_SQLITE_COMPANIONS = ("-wal", "-shm", "-journal")


@contextmanager
def replacing(path: Path, *, private: bool = False, source: Path | None = None) -> Iterator[Path]:
    """A draft to write, which takes the name `path` only if the block ends well.

    `source` is the file that the command reads.
    """
    target = Path(os.path.realpath(path))
    if problem := _why_not(target, source):
        raise Invalid(problem, place=str(path))
    try:
        with TemporaryDirectory(dir=target.parent) as scratch:
            draft = Path(scratch, "draft")
            draft.touch(mode=0o600 if private else 0o666)
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())  # or a power cut could leave the name on an empty file
            if target.exists() and not private:
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:  # name the user's file, not the draft
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error


def _why_not(target: Path, source: Path | None) -> str:
    if any(_is_same(target, own) for own in _own_files()):
        return _("The installation keeps its data in this file. Choose another name.")
    if source and _is_same(target, source):
        return _("This is the file that is being read. Choose another name.")
    if target.exists() and not target.is_file():
        return _("This is a folder or a device. Give the name of a file.")
    names = {target.name.removesuffix(ending) for ending in _SQLITE_COMPANIONS}
    if any(_is_database(target.with_name(name)) for name in names if name):
        return _("This file belongs to a database. Choose another name.")
    return ""


def _own_files() -> Iterator[Path]:
    yield settings.SECRET_KEY_FILE
    databases = [settings.DEFAULT_DATABASE_FILE]
    if connection.vendor == "sqlite":
        databases.append(connection.settings_dict["NAME"])
    for database in map(os.path.realpath, databases):
        for ending in ("", *_SQLITE_COMPANIONS):
            yield Path(database + ending)


def _is_same(target: Path, other: Path) -> bool:
    try:
        return target.samefile(other)
    except OSError:  # one of them does not exist yet
        return target == Path(os.path.realpath(other))


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER
