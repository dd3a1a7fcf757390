"""Hidden rows, error cells and number formats."""

import io
from pathlib import Path

import pytest
import xlsxwriter

from apps.worksheets.grid.unpacking.number_formats import display
from tests.worksheets.sheets import modes, read, warnings

FILES = Path(__file__).with_name("files")


def workbook():
    """files/displayed.xls and .ods are this one, saved by LibreOffice 7.4."""
    with xlsxwriter.Workbook(output := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["No", "Item", "Failure mode", "Cause", "S", "O", "D"])
        for at, (ref, code, *cells) in enumerate(
            [
                (1.1, "General", "Press", "Leak", "Seal", 8, 3, 2),
                (1.1, "0.00", "Press", "Fire", "Spark", 9, 2, 5),
                (5, '"R-"000', "", "", "Rust", 4, 7, 6),
                (2, "0.0", "Store", "Fall", "Ice", "", 4, 4),
            ],
            start=1,
        ):
            sheet.write_number(at, 0, ref, book.add_format({"num_format": code}))
            sheet.write_row(at, 1, cells)
        sheet.set_row(2, None, None, {"hidden": True})
        sheet.write_formula("B4", "=1/0", None, "#DIV/0!")
        for cell in ("C4", "E5"):
            sheet.write_formula(cell, "=NA()", None, "#N/A")
    return output.getvalue()


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_sheet_is_read_as_it_shows(kind):
    reading = read(workbook() if kind == "xlsx" else (FILES / f"displayed.{kind}").read_bytes())
    assert [(mode["ref"], mode.get("item"), mode["name"]) for mode in modes(reading)] == [
        ("1.1", "Press", "Leak"),
        ("1.10", "Press", "Fire"),
        ("R-005", None, "Rust"),
        ("2.0", "Store", "Fall"),
    ]
    assert modes(reading)[3]["ratings"] == {"team": {"O": 4, "D": 4}}
    assert set(warnings(reading)) >= {
        ("hidden_row", "A3"),
        ("error_cell", "B4"),
        ("error_cell", "C4"),
        ("unreadable", "E5"),
    }


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (7, "000", "007"),
        (1234, "000", "1234"),
        (1.005, "0.00", "1.01"),
        (1.5, "0.0#", "1.5"),
        (12, r"\H\-0000;[Red]0", "H-0012"),
        (10203, r"00\.00\.00", "01.02.03"),
        (3, '"No. "General', "No. 3"),
        (3, '0"."', "3."),
        (1, "0%", "100%"),
        (1200, "#,##0_)", "1,200"),
        (45000, "dd.mm.yyyy", ""),
        (5, "0.00E+00", ""),
    ],
)
def test_a_number_format(value, code, shown):
    assert display(value, code) == shown
