from io import BytesIO

import openpyxl
from pypdf import PdfReader


def pages_of(content):
    """Each page's text, with single spaces for all white space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def text_of(content):
    return " ".join(pages_of(content))


def workbook_of(content):
    return openpyxl.load_workbook(BytesIO(content))


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]
