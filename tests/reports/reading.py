from io import BytesIO
from itertools import accumulate

import docx
import openpyxl
from pypdf import PdfReader


def pages_of(content):
    """Each page's text, with single spaces for all white space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def text_of(content):
    return " ".join(pages_of(content))


def word_text_of(content):
    return " ".join(docx.Document(BytesIO(content)).element.xpath("//w:t/text()"))


def workbook_of(content):
    return openpyxl.load_workbook(BytesIO(content))


def records(sheet):
    header, *rows = sheet.iter_rows(values_only=True)
    return [dict(zip(header, row, strict=True)) for row in rows]


def form_records(content):
    """The rows of a seven-step form or a control plan, by band and heading."""
    bands, titles, *rows = workbook_of(content).active.iter_rows(min_row=3, values_only=True)
    keys = list(zip(accumulate(bands, lambda last, band: band or last), titles, strict=True))
    return [
        {(band or "", title): cell for (band, title), cell in zip(keys, row, strict=True)}
        for row in rows
    ]
