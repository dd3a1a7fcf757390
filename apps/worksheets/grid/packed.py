"""xlsx, xlsm, xlsb, xls, ods and docx, unpacked in a child process with bounded memory and time."""

import io
import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

from django.utils.translation import gettext as _

from apps.core.errors import Invalid, TooLarge
from apps.core.limits import MEGABYTE
from apps.worksheets import limits
from apps.worksheets.grid import unpacking
from apps.worksheets.grid.cells import (
    collect,
    not_a_worksheet,
    table_names,
    too_many_cells,
    too_many_sheets,
)
from apps.worksheets.grid.sheet import Merge, Sheet, Workbook

ZIP = b"PK\x03\x04"
COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_FORMAT_BY_PART = {
    "xl/workbook.xml": "xlsx",
    "xl/workbook.bin": "xlsb",
    "content.xml": "ods",
    "word/document.xml": "docx",
    "word/document2.xml": "docx",  # as Word for the web names it
}
_PICTURES = ("xl/media/", "word/media/")
_IMPORT_ROOT = str(Path(__file__).parents[3])


def read_packed(data: bytes) -> Workbook:
    if data.startswith(ZIP):
        kind = _zipped_format(data)
    elif "EncryptedPackage".encode("utf-16-le") in data:
        raise _refusal("password")
    elif _is_old_word_document(data):
        raise Invalid(
            _("This is an older Word document. Save it as docx, and choose that."),
            code="unknown_format",
        )
    else:
        kind = "xls"
    bounds = {
        "filled": limits.FILLED_CELLS,
        "characters": limits.CHARACTERS,
        "spanned": limits.SPANNED_CELLS,
        "sheets": limits.SHEETS,
        "rows": limits.ROWS,
        "columns": limits.COLUMNS,
        "memory": limits.UNPACK_MEMORY_BYTES,
    }
    command = [sys.executable, "-P", "-m", unpacking.__name__, kind, json.dumps(bounds)]
    search_path = os.pathsep.join(filter(None, (_IMPORT_ROOT, os.environ.get("PYTHONPATH"))))
    try:
        child = subprocess.run(
            command,
            env=os.environ | {"PYTHONPATH": search_path},
            input=data,
            capture_output=True,
            check=True,
            timeout=limits.UNPACK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise _refusal("slow") from None
    except subprocess.CalledProcessError as error:
        # Rust aborts when it is refused memory.
        reason = "damaged_document" if kind == "docx" else "damaged"
        raise _refusal("memory" if error.returncode == -signal.SIGABRT else reason) from error
    answer = json.loads(child.stdout)
    if "refused" in answer:
        raise _refusal(*answer["refused"])
    names = [sheet["name"] for sheet in answer["sheets"]]
    sheets = [
        Sheet(
            name=name,
            rows=collect(sheet["rows"]),
            merges=[Merge(*merge) for merge in sheet["merges"]],
            hidden=sheet["hidden"],
            hidden_rows=frozenset(sheet["hidden_rows"]),
            formatted={(row, column): text for row, column, text in sheet["displayed"]},
        )
        for name, sheet in zip(
            table_names(names) if kind == "docx" else names, answer["sheets"], strict=True
        )
    ]
    return Workbook(kind, sheets)


def _is_old_word_document(data: bytes) -> bool:
    """By the names of its streams. A workbook may have a document embedded."""
    return "WordDocument".encode("utf-16-le") in data and "ook\0".encode("utf-16-le") not in data


def _zipped_format(data: bytes) -> str:
    try:
        parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise _refusal("damaged") from None
    if any(part.flag_bits & 1 for part in parts):
        raise _refusal("password")
    # Pictures are never unpacked, so a sheet full of photos does not count against the limit.
    unpacked = sum(part.file_size for part in parts if not part.filename.startswith(_PICTURES))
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
            return too_many_sheets()
        case "no_table":
            return Invalid(_("The document has no table."), code="unknown_format")
        case "damaged_document":
            return Invalid(
                _("The document is damaged. Open it in your word processor and save it again."),
                code="damaged",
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
            "The file is damaged, or is not a spreadsheet. Open it in the program that made it "
            "and save it again."
        ),
        code="damaged",
    )
