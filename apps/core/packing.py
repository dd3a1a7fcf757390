"""A very long text is stored compressed, since SQLite holds its write lock while it is written."""

import zlib
from base64 import b64decode, b64encode
from typing import Any

from django.db.models import TextField

LONGEST_PLAIN = 32_000_000
PACKED = "zlib:"


def packed(text: str) -> str:
    """What to store in a `PackedJsonText`. It is slow, so call it before the lock."""
    if len(text) <= LONGEST_PLAIN:
        return text
    return PACKED + b64encode(zlib.compress(text.encode(), level=1)).decode()


def unpacked(stored: str) -> str:
    if not stored.startswith(PACKED):
        return stored
    return zlib.decompress(b64decode(stored.removeprefix(PACKED))).decode()


class PackedJsonText(TextField):
    """JSON as text, stored plain or `packed`. It is always read plain."""

    def from_db_value(self, value: str | None, *_context: Any) -> str | None:
        return value and unpacked(value)

    def deconstruct(self) -> Any:
        """Migrations see a plain column, so that none depends on this class."""
        name, _path, args, options = super().deconstruct()
        return name, "django.db.models.TextField", args, options
