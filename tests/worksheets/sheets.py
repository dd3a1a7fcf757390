"""Small worksheets, written as text: a row to a line, with "|" between cells."""

import csv
import io
import zipfile
from xml.sax.saxutils import escape

import xlsxwriter
from docx import Document
from xlsxwriter.utility import xl_cell_to_rowcol

from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.reader import read_worksheet

PLAIN = """
    No | Item  | Failure mode  | Severity | Occurrence | Detection | Action
    1  | Press | Guard is open | 8        | 3          | 2         | Fit an interlock
    2  | Store | Rack tips     | 9        | 2          | 5         |
"""
PLAIN_RATINGS = [("Guard is open", 8, 3, 2), ("Rack tips", 9, 2, 5)]


def rows_of(table):
    """A "¶" stands for a line break inside a cell."""
    if not isinstance(table, str):
        return table
    lines = table.strip("\n").rstrip().split("\n")
    return [[cell.strip().replace("¶", "\n") for cell in line.split("|")] for line in lines]


def text_file(table, delimiter=",", encoding="utf-8", **options):
    output = io.StringIO(newline="")
    csv.writer(output, delimiter=delimiter, **options).writerows(rows_of(table))
    return output.getvalue().encode(encoding)


def _corners(span):
    first, last = span.split(":")
    return (*xl_cell_to_rowcol(first), *xl_cell_to_rowcol(last))


def xlsx(table=None, merges="", finish=None, **sheets):
    """`finish` gets the last sheet, to write what text cannot say."""
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True, "default_date_format": "d/m/yy"}) as book:
        for name, rows in (sheets or {"Sheet1": table}).items():
            sheet = book.add_worksheet(name)
            for span in merges.split():
                sheet.merge_range(*_corners(span), "")
            for at, row in enumerate(rows_of(rows)):
                for column, cell in enumerate(row):
                    if cell.isascii() and cell.isdecimal():
                        sheet.write_number(at, column, int(cell))
                    elif cell:
                        sheet.write_string(at, column, cell)
        if finish:
            finish(sheet)
    return output.getvalue()


def zipped(parts):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return output.getvalue()


def ods(table, merges="", tail="", manifest="<manifest/>"):
    spans = {corners[:2]: corners for corners in map(_corners, merges.split())}

    def cell(at, column, text):
        top, left, bottom, right = spans.get((at, column), (0, 0, 0, 0))
        size = f'table:number-rows-spanned="{bottom - top + 1}"'
        size += f' table:number-columns-spanned="{right - left + 1}"'
        kind = f'"float" office:value="{text}"' if text.isdecimal() else '"string"'
        value = f"office:value-type={kind}><text:p>{escape(text)}</text:p></table:table-cell>"
        return f"<table:table-cell {size} {value if text else '/>'}"

    rows = "".join(
        f"<table:table-row>{''.join(cell(at, *each) for each in enumerate(row))}</table:table-row>"
        for at, row in enumerate(rows_of(table))
    )
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    content = (
        f"<office:document-content {names}><office:body><office:spreadsheet>"
        f'<table:table table:name="Sheet1">{rows}{tail}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": manifest,
            "content.xml": content,
        }
    )


def docx(table=None, merges="", finish=None, **tables):
    """Each keyword is a heading with its table. `finish` gets the document."""
    document = Document()
    for heading, rows in (tables or {"": table}).items():
        if heading:
            document.add_heading(heading)
        rows = rows_of(rows)
        drawn = document.add_table(len(rows), max(map(len, rows)))
        for row, texts in zip(drawn.rows, rows, strict=True):
            for cell, text in zip(row.cells, texts, strict=False):
                cell.text = text
        for top, left, bottom, right in map(_corners, merges.split()):
            drawn.cell(top, left).merge(drawn.cell(bottom, right))
    if finish:
        finish(document)
    document.save(output := io.BytesIO())
    return output.getvalue()


def markdown(table):
    header, *rows = rows_of(table)
    lines = ["| " + " | ".join(row) + " |" for row in (header, ["---"] * len(header), *rows)]
    return "".join(line.replace("\n", "<br>") + "\n" for line in lines).encode()


def read(source, **choices):
    data = source if isinstance(source, bytes) else text_file(source)
    return read_worksheet(data, Choices(**choices))


def modes(reading):
    return reading.checked_study()["failure_modes"]


def ratings(reading):
    """(name, S, O, D) of each failure mode, for a worksheet with one block of ratings."""
    given = [(mode["name"], mode.get("ratings", {}).get("team", {})) for mode in modes(reading)]
    return [(name, *map(rating.get, "SOD")) for name, rating in given]


def warnings(reading):
    return [(note.code, note.cell) for note in reading.warnings]
