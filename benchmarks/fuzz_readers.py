"""Feeds changed study files and worksheets to their readers for a bounded time.

python -m benchmarks.fuzz_readers [--seconds 60] [--seed 1] [--keep FOLDER]

A reader may refuse a file. Anything else that it raises is a crash, and so is a file that it
accepts but that cannot then be scored and stored.
"""

import argparse
import base64
import csv
import io
import json
import random
import time
import traceback
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

from benchmarks import worksheets
from benchmarks.common import duration, print_table, random_study, scratch_installation

TEXTS = [
    *(
        "",
        " ",
        "\x00",
        "\n",
        '"',
        "=1+1",
        "#REF!",
        "NaN",
        "1e999",
        "-1",
        "0",
        "11",
        "7,5",
        "²",
        "٧",
    ),
    *("9" * 5000, "x" * 6000, "1 - worst", "50%", "B", "VH", "31.02.2030", "0000-00-00", "Total"),
    *("S", "O", "D", "Ş", "RPN", "Severity", "Detection (1-5)", "Failure mode", "After", "Done"),
    *("Average", "%(name)s", "{0}", "İ", "失效模式", "fmea-project:", "M1", "closed", "rating"),
    *("F", "0,5", "0.0001", "40", "1000", "Likely", "Yüksek", "Frekans", "5x5", "S3", "100%"),
    *("Revision history", "Rater", "Timestamp", "Leak [Severity]", "Severity (1-0)", "AP"),
]
VALUES: list[Any] = [
    *TEXTS,
    None,
    True,
    0,
    -1,
    0.5,
    7,
    1e308,
    10**30,
    float("nan"),
    "\ud800",
    [],
    {},
    [[]],
]
OTHER_KINDS = (
    """Tehlike | O | F | Ş | Risk skoru | Risk düzeyi | Önlem | O (SD) | F (SD) | Ş (SD)
    Kesik | 3 | 6 | 15 | 270 | Esaslı | Eldiven | 0,5 | 6 | 15
    Yanık | 10 | 1 | 7 | 70 | Olası | Perde | 1 | 1 | 7""",
    """Hazard | Rater | Likelihood | Severity:¶1 - Cut¶3 - Break¶9 - Death | Action | Status
    Leak | Ann | Likely | 3 | Seal it | 50%
    Leak | Ben | Rare | 9 | Seal it | Cancelled""",
    """Timestamp | Name | Leak [Severity] | Leak [Likelihood] | Rust [Severity] | Rust [Likelihood]
    9:00 | Ann | 4 | 5 | 1 | 2
    9:05 | Ben | 3 | 5 | 2 | 2""",
    """Failure mode | Effect | Severity
    Leak | Slip | 8

    Failure mode | O | D | AP
    Leak | 3 | 2 | L

    Failure mode | Action | Revised S | Revised O | Revised D
    Leak | Seal it | 8 | 1 | 2""",
)
FIXTURES = Path(__file__).resolve().parent.parent / "tests/worksheets/files"

Mutation = Callable[[random.Random], bytes]


def changed_bytes(data: bytes, chance: random.Random) -> bytes:
    for _ in range(chance.randint(1, 4)):
        at, length = chance.randrange(len(data) + 1), chance.choice([0, 1, 1, 4, 100])
        new = chance.choice([chance.randbytes(length), b"9" * length, data[:length], b""])
        data = data[:at] + new + data[at + length :]
    return data


def changed_json(document: Any, chance: random.Random) -> bytes:
    document = json.loads(json.dumps(document))
    places: list[tuple[Any, Any]] = []
    containers = [document]
    for each in containers:
        for key in each if isinstance(each, dict) else range(len(each)):
            places.append((each, key))
            if isinstance(each[key], dict | list):
                containers.append(each[key])
    for each, key in chance.sample(places, chance.randint(1, 2)):
        other, other_key = chance.choice(places)
        each[key] = json.loads(json.dumps(chance.choice([chance.choice(VALUES), other[other_key]])))
    return json.dumps(document).encode()


def changed_cells(data: bytes, chance: random.Random) -> bytes:
    rows = list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline="")))
    for _ in range(chance.randint(1, 6)):
        row, other = chance.choice(rows), chance.choice(rows)
        column, text = (
            chance.randrange(len(row) + 1),
            chance.choice(chance.choice([TEXTS, other + TEXTS[:1]])),
        )
        match chance.randrange(6):
            case 0:
                rows.insert(chance.randrange(len(rows)), list(other))
            case 1:
                for each in rows:
                    each[column : column + 1] = each[column : column + 1] * chance.choice([0, 2])
            case 2:
                for each in rows[2:]:
                    each[column : column + 1] = [text]
            case _:
                row[column : column + 1] = [text]
    output = io.StringIO(newline="")
    csv.writer(output, delimiter=chance.choice(",;\t")).writerows(rows)
    return output.getvalue().encode(chance.choice(["utf-8", "utf-16", "cp1254"]), errors="replace")


def changed_part(data: bytes, chance: random.Random) -> bytes:
    """A change to the zip itself only fails its checksum, so change what is inside."""
    archive, output = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    read = ("xl/", "word/document", "word/styles.", "content.xml")
    victim = chance.choice(
        [n for n in archive.namelist() if n.startswith(read) and "theme" not in n]
    )
    with zipfile.ZipFile(output, "w") as changed:
        for name in archive.namelist():
            part = archive.read(name)
            changed.writestr(name, changed_bytes(part, chance) if name == victim else part)
    return output.getvalue()


def changed_settings(export: bytes, chance: random.Random) -> bytes:
    """An exported worksheet holds the rest of its project in the header's last cell."""
    start, mark, rest = export.partition(b"fmea-project:")
    packed, newline, rows = rest.partition(b"\r\n")
    changed = changed_json(json.loads(zlib.decompress(base64.b64decode(packed))), chance)
    return start + mark + base64.b64encode(zlib.compress(changed)) + newline + rows


def fuzz(seconds: float, seed: int, keep: Path | None) -> int:
    from django.db import transaction

    from apps.accounts.models import User
    from apps.core.errors import Refusal
    from apps.exchange.scoring import score_study
    from apps.exchange.selectors import export_study
    from apps.exchange.services import import_study
    from apps.exchange.studyfile.parser import parse_study
    from apps.worksheets.reading.choices import Choices
    from apps.worksheets.selectors import export_worksheet
    from apps.worksheets.services import import_worksheet, merge_worksheet
    from tests.full_study import full_study
    from tests.worksheets import sheets

    user = User.objects.create_user("facilitator")
    small, full = random_study(3, 2), full_study()
    target = import_study(user, small)
    exports = [
        export_worksheet(user, p.pk, "csv").content for p in (target, import_study(user, full))
    ]
    table = export_worksheet(user, target.pk, "csv", table_only=True).content
    target.failure_modes.update(cause="Changed since the export")
    text, workbook = worksheets.as_csv(5), worksheets.as_xlsx(5)
    old_workbooks = [(FIXTURES / name).read_bytes() for name in ("merged.xls", "displayed.xls")]
    zipped = [workbook, (FIXTURES / "displayed.ods").read_bytes()]
    document = sheets.docx(sheets.PLAIN, merges="B2:B3 F3:G3")
    markdown = b"# Press shop\n\n" + sheets.markdown(sheets.PLAIN.replace("Rack", "**Rack**<br>"))

    def take_study(data: bytes) -> None:
        study = parse_study(data)
        json.dumps(score_study(study), allow_nan=False)
        project = import_study(user, study)
        export_worksheet(user, project.pk, "csv")

    def take_worksheet(data: bytes) -> None:
        project, _preview = import_worksheet(user, data)
        json.dumps(score_study(parse_study(export_study(user, project.pk))), allow_nan=False)
        merge_worksheet(user, target.pk, data, settle={"*": "file"})

    def take_areas(data: bytes) -> None:
        import_worksheet(user, data, Choices(all_sheets=True))

    def other_kind(chance: random.Random) -> bytes:
        return changed_cells(sheets.text_file(chance.choice(OTHER_KINDS)), chance)

    def areas(chance: random.Random) -> bytes:
        table = chance.choice(OTHER_KINDS)
        tables = [sheets.rows_of(table) for _ in range(3)]
        for _ in range(chance.randint(1, 6)):
            row = chance.choice(chance.choice(tables))
            row[chance.randrange(len(row))] = chance.choice(TEXTS)
        return b"\n# Area\n\n".join(map(sheets.markdown, tables))

    kinds: dict[str, tuple[Callable[[bytes], None], Mutation]] = {
        "study file, values": (take_study, lambda c: changed_json(c.choice([small, full]), c)),
        "study file, bytes": (take_study, lambda c: changed_bytes(json.dumps(small).encode(), c)),
        "CSV, cells": (
            take_worksheet,
            lambda c: changed_cells(c.choice([text, table, *exports]), c),
        ),
        "Other models, steps and raters": (take_worksheet, other_kind),
        "Work areas": (take_areas, areas),
        "CSV, bytes": (take_worksheet, lambda c: changed_bytes(text, c)),
        "export, settings": (take_worksheet, lambda c: changed_settings(c.choice(exports), c)),
        "XLSX and ODS, parts": (take_worksheet, lambda c: changed_part(c.choice(zipped), c)),
        "Word, parts": (take_worksheet, lambda c: changed_part(document, c)),
        "Markdown, bytes": (take_worksheet, lambda c: changed_bytes(markdown, c)),
        "XLSX, XLS and Word, bytes": (
            take_worksheet,
            lambda c: changed_bytes(c.choice([workbook, *old_workbooks, document]), c),
        ),
    }
    crashes: dict[str, str] = {}

    def run(name: str) -> list[str]:
        (take, mutate), chance = kinds[name], random.Random(f"{seed} {name}")
        outcomes: Counter[str] = Counter()
        slowest, end = 0.0, time.monotonic() + seconds / len(kinds)
        while (start := time.monotonic()) < end:
            data = mutate(chance)
            try:
                with transaction.atomic():
                    take(data)
                    transaction.set_rollback(True)
                outcomes["accepted"] += 1
            except Refusal:
                outcomes["refused"] += 1
            except Exception as error:
                outcomes["crashed"] += 1
                place = str(traceback.extract_tb(error.__traceback__)[-1])
                if keep and place not in crashes:
                    (keep / f"crash-{len(crashes) + 1}").write_bytes(data)
                crashes.setdefault(place, traceback.format_exc(limit=-4))
            slowest = max(slowest, time.monotonic() - start)
        counts = (str(outcomes[each]) for each in ("accepted", "refused", "crashed"))
        return [name, *counts, duration(slowest)]

    print_table(("Changed", "Accepted", "Refused", "Crashed", "Slowest"), map(run, kinds))
    print(*crashes.values(), sep="\n")
    return len(crashes)


def main() -> None:
    parser = argparse.ArgumentParser(description="Fuzz the study-file and worksheet readers.")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, help="an existing folder for a file of each crash")
    options = parser.parse_args()
    with scratch_installation():
        raise SystemExit(bool(fuzz(options.seconds, options.seed, options.keep)))


if __name__ == "__main__":
    main()
