"""The report's chapters as a PDF."""

from typing import Any

from django.utils.translation import gettext as _
from reportlab.lib.pagesizes import A4, landscape
from reportlab.platypus import Spacer

from apps.reports.content import cover, record
from apps.reports.content.chapters import Block, Charts, Figures, Gallery, Placed, chapters
from apps.reports.palette import ACCENT, MUTED, RULE, WARNING
from apps.reports.pdf.blocks import PHOTOS_IN_A_ROW, Drawn, Text, draw_picture, photo_row, tiles
from apps.reports.pdf.document import PdfDocument
from apps.reports.pdf.grid import Grid
from apps.reports.pdf.summary import draw_charts
from apps.reports.pdf.text import shortened, write
from apps.reports.pdf.typeset import Typeset
from apps.reports.pictures import LARGE
from apps.reports.progress import Progress, unwatched
from apps.reports.subject import Subject

_CONTENTS_WIDTH = 220
_LOGO_ROOM = (170, 44)
_STEPS_FOR_A_PHOTO = 15  # one takes about as long as this many rows of a table


def write_pdf(subject: Subject, progress: Progress = unwatched) -> bytes:
    name, draft = subject.study.name, subject.is_draft
    document = PdfDocument(landscape(A4), name, cover.footer(subject), progress, draft=draft)
    _cover(document, subject)
    for number, part in enumerate(chapters(subject)):
        document.chapter(part.title, own_page=part.own_page or not number)
        for block in part.blocks:
            _write(document, subject, block)
    return document.to_bytes()


def _write(document: PdfDocument, subject: Subject, block: Block) -> None:
    match block:
        case str():
            document.story += [Spacer(0, 6), Text(block, after=8)]
        case Placed():
            document.table(**vars(block), photos=subject.photos)
        case Figures():
            document.story.append(tiles(block.counts, document.room))
        case Charts():
            draw_charts(document, subject)
        case Gallery():
            _gallery(document, subject, block)


def _cover(document: PdfDocument, subject: Subject) -> None:
    width, name = document.room - _CONTENTS_WIDTH - 40, subject.study.name

    def band(canvas: Any) -> None:
        canvas.setFillColor(ACCENT)
        canvas.rect(0, 0, document.room, 6, stroke=0, fill=1)

    def contents(canvas: Any) -> None:
        write(canvas, 0, 288, _("Contents"), 10.5, bold=True)
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.4)
        for index, (title, page) in enumerate(document.chapters):
            y = 266 - index * 21
            write(canvas, 0, y, shortened(title, _CONTENTS_WIDTH - 30, 9), 9)
            write(canvas, _CONTENTS_WIDTH, y, str(page), 9, MUTED, anchor=1)
            canvas.line(0, y - 7, _CONTENTS_WIDTH, y - 7)

    def beside_the_details(canvas: Any) -> None:
        canvas.translate(document.room - _CONTENTS_WIDTH, -304)
        document.defer(canvas, "contents", contents)

    def logo(canvas: Any) -> None:
        if subject.logo:
            draw_picture(canvas, subject.logo, LARGE, (0, _LOGO_ROOM[1] + 8), _LOGO_ROOM)

    limitation, details = cover.limitation(subject), record.details(subject)
    is_full = bool(subject.logo or limitation) or len(details.rows) > 14
    document.story += [
        Drawn(document.room, 6, band),
        Drawn(document.room, _LOGO_ROOM[1] + 18 if subject.logo else 24 if is_full else 40, logo),
        Text(cover.kind_of_study(subject), 12, ACCENT, after=8),
        Text(" ".join(name.split()), 28 if len(name) < 80 else 18, bold=True, after=14),
        Text(limitation, 9, WARNING, bold=True, after=8 if is_full else 20),
        Drawn(document.room, 0, beside_the_details),
        Grid(
            Typeset(details, width, (7 if len(details.rows) > 18 else 8.5) if is_full else 9.5),
            least_height=0 if is_full else 22,
            ruled=False,
            headed=False,
        ),
    ]


def _gallery(document: PdfDocument, subject: Subject, gallery: Gallery) -> None:
    def load(sha256: str) -> bytes:
        document.advance(_STEPS_FOR_A_PHOTO)
        return subject.photo(sha256)

    document.expect(len(gallery.photos) * _STEPS_FOR_A_PHOTO)
    for start in range(0, len(gallery.photos), PHOTOS_IN_A_ROW):
        row = gallery.photos[start : start + PHOTOS_IN_A_ROW]
        document.story.append(photo_row(row, load, document.room))
