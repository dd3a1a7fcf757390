"""The folder that holds the SQLite database and the secret key."""

import errno
import os
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.core.exceptions import ImproperlyConfigured
from platformdirs import user_data_path


def data_file(name: str) -> Path:
    """Unlike `Path.expanduser`, this also works for a user who has no home folder."""
    folder = os.environ.get("FMEA_DATA_DIR") or user_data_path("fmea", appauthor=False)
    return Path(os.path.realpath(os.path.expanduser(folder)), name)  # noqa: PTH111


def with_folder(path: Path) -> Path:
    with _naming_the_folder(path):
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        # After one start with sudo, the folder may be ours and the file not.
        if not all(os.access(each, os.W_OK) for each in (path.parent, path) if each.exists()):
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))
    return path


@contextmanager
def _naming_the_folder(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = f"FMEA_DATA_DIR must be a folder that can be written to: {path.parent}"
        raise ImproperlyConfigured(f"{message} ({error.strerror}).") from None


def stored_secret_key(path: Path) -> str:
    """Make the key on first use. Processes that start together end up with the same one."""
    with _naming_the_folder(path):
        if not path.exists():
            _make_key(with_folder(path))
        return path.read_text().strip()


def _make_key(path: Path) -> None:
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, "key")
        draft.touch(mode=0o600)
        draft.write_text(secrets.token_urlsafe(50))
        try:
            os.link(draft, path)  # unlike a rename, this never replaces another's key
        except FileExistsError:
            pass
        except OSError:  # a file system without hard links
            draft.replace(path)
