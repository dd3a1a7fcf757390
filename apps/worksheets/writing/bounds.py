"""An export that our own import would refuse is not handed out."""

import io
import zipfile
from collections.abc import Sequence

from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.limits import MEGABYTE, UPLOAD_BYTES
from apps.worksheets import limits
from apps.worksheets.grid.packed import ZIP
from apps.worksheets.writing.table import Table


def require_importable_table(table: Table, *, is_csv: bool) -> None:
    """Before the file is written, which takes much longer."""
    header = [*table.columns, *table.carriers]
    height, width = len(table.rows) + 1, len(header)
    if height > limits.ROWS:
        raise _refusal(_("%(count)s rows") % {"count": limits.ROWS})
    if width > limits.COLUMNS:
        raise _refusal(_("%(count)s columns") % {"count": limits.COLUMNS})
    rows: list[Sequence[object]] = [header, *table.rows]
    filled = characters = 0
    for row in rows:
        texts = [str(cell) for cell in row if cell not in (None, "")]
        filled, characters = filled + len(texts), characters + sum(map(len, texts))
    if filled > limits.FILLED_CELLS:
        raise _refusal(_("%(count)s filled cells") % {"count": limits.FILLED_CELLS})
    if table.carried_bytes > UPLOAD_BYTES:
        raise _refusal(f"{UPLOAD_BYTES // MEGABYTE} MB")
    if is_csv:
        return
    if (height + 1) * (width + 1) > limits.SPANNED_CELLS:
        raise _refusal(_("%(count)s cells") % {"count": limits.SPANNED_CELLS})
    if characters > limits.CHARACTERS:
        raise _refusal(_("%(count)s characters") % {"count": limits.CHARACTERS})


def require_importable_file(content: bytes) -> None:
    if len(content) > UPLOAD_BYTES:
        raise _refusal(f"{UPLOAD_BYTES // MEGABYTE} MB")
    if content.startswith(ZIP):
        parts = zipfile.ZipFile(io.BytesIO(content)).infolist()
        if sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            raise _refusal(f"{limits.UNPACKED_BYTES // MEGABYTE} MB")
    elif max(map(len, content.decode().split("\n"))) >= limits.LINE_LENGTH:
        raise _refusal(_("%(count)s characters in a line") % {"count": limits.LINE_LENGTH})


def _refusal(limit: str) -> Conflict:
    message = _(
        "This worksheet could not be imported again, since it would pass the limit of %(limit)s. "
        "To keep or move the project, export its study file. To read it in a spreadsheet, take "
        "the XLSX report."
    )
    return Conflict(message % {"limit": limit}, code="not_importable")
