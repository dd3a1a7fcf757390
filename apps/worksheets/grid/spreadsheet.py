"""xlsx, xlsm, xlsb, xls and ods, unpacked in a child process with bounded memory and time."""

import io
import json
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, TooLarge
from apps.core.limits import MEGABYTE
from apps.worksheets import limits
from apps.worksheets.grid.cells import collect, not_a_worksheet, too_many_cells
from apps.worksheets.grid.sheet import Merge, Sheet, Workbook

ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FORMAT_BY_PART = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb", "content.xml": "ods"}


def read_spreadsheet(data: bytes) -> Workbook:
    if data.startswith(ZIP):
        kind = _zipped_format(data)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise _refusal("password")
    else:
        kind = "xls"
    bounds = {
        "filled": limits.FILLED_CELLS,
        "characters": limits.CHARACTERS,
        "spanned": limits.SPANNED_CELLS,
        "sheets": limits.SHEETS,
        "memory": limits.UNPACK_MEMORY_BYTES,
    }
    command = [sys.executable, "-P", Path(__file__).with_name("unpack.py"), json.dumps(bounds)]
    try:
        child = subprocess.run(
            list(map(str, command)),
            input=data,
            capture_output=True,
            check=True,
            timeout=limits.UNPACK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _refusal("slow") from None
    except subprocess.CalledProcessError as error:
        # Rust aborts when it is refused memory.
        raise _refusal("memory" if error.returncode == -signal.SIGABRT else "damaged") from error
    answer = json.loads(child.stdout)
    if "refused" in answer:
        raise _refusal(*answer["refused"])
    sheets = [
        Sheet(
            name=sheet["name"],
            rows=collect(sheet["rows"]),
            merges=[Merge(*merge) for merge in sheet["merges"]],
            hidden=sheet["hidden"],
        )
        for sheet in answer["sheets"]
    ]
    return Workbook(kind, sheets)


def _zipped_format(data: bytes) -> str:
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _refusal("damaged") from None
    if any(part.flag_bits & 1 for part in parts):
        raise _refusal("password")
    # Pictures are never unpacked, so a sheet full of photos does not count against the limit.
    unpacked = sum(part.file_size for part in parts if not part.filename.startswith("xl/media/"))
    if unpacked > limits.UNPACKED_BYTES:
        raise TooLarge(
            _("The file unpacks to more than the limit of %(limit)s MB.")
            % {"limit": limits.UNPACKED_BYTES // MEGABYTE}
        )
    for part in parts:
        if part.filename in _FORMAT_BY_PART:
            return _FORMAT_BY_PART[part.filename]
    raise not_a_worksheet()


def _refusal(reason: str, sheet: str = "", cell: str = "") -> Invalid:
    match reason:
        case "password":
            return Invalid(
                _("The file is protected by a password. Save a copy without one."), code="password"
            )
        case "cells":
            return too_many_cells()
        case "sheets":
            return TooLarge(
                _("The file has more than the limit of %(limit)s sheets.")
                % {"limit": limits.SHEETS}
            )
        case "far":
            return TooLarge(
                _(
                    "This cell stretches the sheet past the limit of %(limit)s cells. Delete it, "
                    "or copy the worksheet into a new file."
                )
                % {"limit": limits.SPANNED_CELLS},
                place=f"{sheet}!{cell}",
            )
        case "memory":
            return TooLarge(_("The file is too large to open, or is damaged."))
        case "slow":
            return TooLarge(
                _("The file took more than the limit of %(limit)s seconds to open.")
                % {"limit": limits.UNPACK_SECONDS}
            )
    return Invalid(
        _(
            "The file is damaged, or is not a spreadsheet. Open it in your spreadsheet program "
            "and save it again."
        ),
        code="damaged",
    )
