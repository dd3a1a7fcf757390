"""From the upload of a worksheet to its ranking, through the pages.

python -m benchmarks.worksheets
"""

import csv
import io
import os
import random
from collections.abc import Iterator
from statistics import median

import xlsxwriter

from benchmarks.common import duration, print_table, scratch_installation

HEADER = (
    *("No", "Process step", "Potential failure mode", "Potential effect", "Severity"),
    *("Potential cause", "Occurrence", "Current controls", "Detection", "RPN"),
    *("Recommended action", "Responsible", "Target date"),
)
AREA_HEADER = (
    *("No", "Faaliyet", "Tehlike", "Risk", "Etkilenenler", "Olasılık", "Şiddet", "Risk skoru"),
    *("Risk düzeyi", "Mevcut durum", "Alınacak önlem", "Sorumlu", "Termin"),
    *("Olasılık (SD)", "Şiddet (SD)", "Risk skoru (SD)"),
)


def table(rows: int) -> Iterator[tuple[str | int, ...]]:
    chance = random.Random(1)
    yield ("Process FMEA",)
    yield HEADER
    for ref in range(1, rows + 1):
        severity, occurrence, detection = (chance.randint(1, 10) for _ in range(3))
        yield (
            *(ref, f"Machine {ref // 10}", f"Guard {ref} can be opened", "A crushed hand"),
            *(severity, f"Switch {ref} is bridged", occurrence, "A weekly round", detection),
            *(severity * occurrence * detection, f"Fit an interlock to guard {ref}"),
            *("Maintenance", f"{chance.randint(1, 28)}.{chance.randint(1, 12)}.2030"),
        )


def as_csv(rows: int) -> bytes:
    output = io.StringIO()
    csv.writer(output).writerows(table(rows))
    return output.getvalue().encode()


def as_xlsx(rows: int) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        for number, cells in enumerate(table(rows)):
            sheet.write_row(number, 0, cells)
    return output.getvalue()


def as_areas(sheets: int, rows: int) -> bytes:
    """A Turkish matrix with a sheet for each work area, each numbered from 1."""
    chance, output = random.Random(1), io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as workbook:
        for area in range(sheets):
            sheet = workbook.add_worksheet(f"Atölye {area + 1}")
            sheet.write_row(0, 0, [f"Atölye {area + 1} risk değerlendirmesi"])
            sheet.write_row(2, 0, AREA_HEADER)
            for ref, hazard in enumerate(range(area, rows, sheets), start=1):
                probability, severity = chance.randint(1, 5), chance.randint(1, 5)
                score = probability * severity
                cells = (
                    *(ref, "Bakım", f"Guard {hazard} can be opened", "El sıkışması", "Operatör"),
                    *(probability, severity, score, "Yüksek" if score > 14 else "Orta"),
                    *("Sözlü uyarı", f"Şalter {hazard} takılacak", "Şef", "30.06.2030"),
                    *(1, severity, severity),
                )
                sheet.write_row(ref + 2, 0, cells)
    return output.getvalue()


def cpu_with_children() -> float:
    """A workbook is unpacked in a process of its own."""
    return sum(os.times()[:4])


def measurements() -> Iterator[tuple[str, ...]]:
    from django.core.files.uploadedfile import SimpleUploadedFile
    from django.test import Client

    from apps.accounts.models import User
    from apps.core import jobs
    from apps.projects.models import Project

    client = Client(headers={"host": "localhost"})
    user = User.objects.create_user("facilitator")
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    def upload_to_ranking(data: bytes) -> float:
        start = cpu_with_children()
        preview = client.post("/import/", {"file": SimpleUploadedFile("Mill", data)})["Location"]
        client.get(preview)
        ranking = client.post(preview, {"import": ""})["Location"]
        jobs.run_pending()
        if b"can be opened" not in client.get(ranking).content:
            raise SystemExit("The ranking did not appear.")
        return cpu_with_children() - start

    upload_to_ranking(as_csv(10))
    areas = as_areas(53, 1_500)
    seconds = median(upload_to_ranking(areas) for _ in range(3))
    if Project.objects.latest("pk").failure_modes.count() != 1_500:
        raise SystemExit("Not every sheet was read.")
    yield "XLSX, 53 sheets with 1,500 rows", "2 s", duration(seconds), duration(seconds / 1.5)
    for name, write in (("XLSX", as_xlsx), ("CSV", as_csv)):
        for rows in (500, 5_000, 20_000):
            data = write(rows)
            seconds = median(upload_to_ranking(data) for _ in range(3))
            target = "3 s" if rows == 5_000 else ""
            yield (
                f"{name}, {rows:,} rows",
                target,
                duration(seconds),
                duration(seconds * 1000 / rows),
            )


def main() -> None:
    with scratch_installation():
        headers = ("Upload, preview, import and ranking", "Target", "CPU time", "For 1,000 rows")
        print_table(headers, measurements())


if __name__ == "__main__":
    main()
