"""Bounds on what a worksheet may cost to read, beyond those of apps.core.limits."""

from apps.core.limits import MEGABYTE

UNPACKED_BYTES = 200 * MEGABYTE
FILLED_CELLS = 2_000_000
CHARACTERS = 60_000_000  # a few bytes can repeat one long text in every cell
SPANNED_CELLS = 10_000_000  # from A1 to the last filled cell: calamine allocates all of them
ROWS = 100_000
COLUMNS = 2_000
SHEETS = 200
LINE_LENGTH = 5_000_000
UNPACK_MEMORY_BYTES = 1024 * MEGABYTE
UNPACK_SECONDS = 30

UPLOADS_PER_USER = 5
UPLOAD_HOURS = 24
