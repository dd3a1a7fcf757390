import re
from collections.abc import Callable

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.worksheets.grid.cells import too_many_cells
from apps.worksheets.grid.decoding import decode
from apps.worksheets.grid.delimited import read_delimited
from apps.worksheets.grid.markdown import is_markdown, read_markdown
from apps.worksheets.grid.packed import COMPOUND_FILE, ZIP, read_packed
from apps.worksheets.grid.sheet import Workbook

# A title such as "[Company]" or "{Draft}" is not JSON.
_JSON = re.compile(rb"""\s*(\{\s*(["'}/]|\w+\s*:|$)|\[\s*([]\[{"]|\d+\s*,|$))""")
_LAST_SPREADSHEET_ROW = 1_048_576


def check_size(size: int) -> None:
    if size > limits.UPLOAD_BYTES:
        raise TooLarge(
            _("The file is larger than the limit of %(limit)s MB.")
            % {"limit": limits.UPLOAD_BYTES // limits.MEGABYTE}
        )


def is_study_file(data: bytes, filename: str) -> bool:
    """JSON in UTF-8, -16 or -32. Only its name tells JSON that is broken at its very start."""
    start = data[:4000].translate(None, b"\x00\xef\xbb\xbf\xfe\xff")
    is_named = filename.lower().endswith(".json") and not data.startswith((ZIP, COMPOUND_FILE))
    return is_named or bool(_JSON.match(start))


def open_workbook(data: bytes, encoding: str, familiarity: Callable[[str], int]) -> Workbook:
    """Tell the format from the bytes: a file's name is often wrong."""
    check_size(len(data))
    if data.startswith((ZIP, COMPOUND_FILE)):
        workbook = read_packed(data)
    else:
        text, encoding, guessed = decode(data, encoding, familiarity)
        if max(text.count("\n"), text.count("\r")) > _LAST_SPREADSHEET_ROW:
            raise too_many_cells()
        workbook = read_markdown(text) if is_markdown(text) else read_delimited(text, familiarity)
        workbook.encoding, workbook.encoding_is_guessed = encoding, guessed
    if not any(sheet.rows for sheet in workbook.sheets):
        raise Invalid(_("The file is empty."))
    return workbook
