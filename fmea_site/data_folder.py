"""The folder that holds the SQLite database and the secret key."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def data_file(name: str) -> Path:
    """Unlike `Path.expanduser`, this also works for a user who has no home folder."""
    folder = os.environ.get("FMEA_DATA_DIR") or user_data_path("fmea", appauthor=False)
    return Path(os.path.realpath(os.path.expanduser(folder)), name)  # noqa: PTH111


def with_folder(path: Path) -> Path:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    return path


def stored_secret_key(path: Path) -> str:
    """Make the key on first use. Processes that start together end up with the same one."""
    if not with_folder(path).exists():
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
    return path.read_text().strip()
