"""A file may pass the usual size of an upload only if it starts as our exports do.

Anything else of that size is thus refused unread.
"""

import re
from typing import IO

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import TooLarge
from apps.exchange.studyfile.schema import FORMAT

_START = 4000
_MARK = re.compile(rb'"format"\s*:\s*"%s"' % FORMAT.encode())


def largest_size(data: bytes) -> int:
    start = data[:_START].replace(b"\x00", b"")  # also in UTF-16
    return limits.STUDY_BYTES if _MARK.search(start) else limits.UPLOAD_BYTES


def read_capped(stream: IO[bytes]) -> bytes:
    """Stops a byte past the limit, which `require_fitting` then refuses."""
    start = stream.read(_START)
    return start + stream.read(max(largest_size(start) + 1 - len(start), 0))


def require_fitting(data: bytes) -> None:
    if len(data) > largest_size(data):
        message = _(
            "A file can be at most %(size)d MB, or %(study)d MB for a study file that starts with "
            "its “format”, as an export does."
        )
        sizes = {"size": limits.UPLOAD_BYTES, "study": limits.STUDY_BYTES}
        raise TooLarge(message % {key: size // limits.MEGABYTE for key, size in sizes.items()})
