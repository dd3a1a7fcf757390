"""The report's chapters in Word. Charts come as tables, which can be edited."""

from collections.abc import Iterator

from django.utils.text import Truncator
from django.utils.translation import gettext as _
from docx.oxml import parse_xml

from apps.reports.content import cover, record
from apps.reports.content.chapters import (
    Block,
    Charts,
    Figures,
    Gallery,
    Placed,
    Shown,
    chapters,
    chart_tables,
)
from apps.reports.pictures import LARGE, SMALL, smaller
from apps.reports.progress import Progress, unwatched
from apps.reports.subject import Subject
from apps.reports.word import markup
from apps.reports.word.document import WordDocument

_PHOTOS_IN_A_ROW = 3
_LONGEST_PHOTO_TITLE = 120


def write_docx(subject: Subject, progress: Progress = unwatched) -> bytes:
    writer, parts = _Writer(subject), list(chapters(subject))
    writer.cover()
    for number, part in enumerate(parts):
        heading = writer.document.text(part.title, "Heading 1")
        heading.paragraph_format.page_break_before = part.own_page or not number
        for block in part.blocks:
            writer.block(block)
            progress(number / len(parts))
    return writer.document.to_bytes()


class _Writer:
    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.document = WordDocument(subject.study.name, cover.footer(subject), subject.as_of)

    def cover(self) -> None:
        document, subject = self.document, self.subject
        if subject.logo:
            logo = document.drawing(smaller(subject.logo, LARGE), 160, 50, _("Logo"))
            document.text("")._p.append(parse_xml(logo))
        document.text(cover.kind_of_study(subject), "Subtitle")
        document.text(subject.study.name, "Title")
        copy = _(
            "This is an editable copy. Changes made here do not reach the project, and no "
            "approval covers them."
        )
        for notice in filter(None, (cover.limitation(subject), copy)):
            warning = document.text(notice, document.style_name("warning", 9, False))
            warning.paragraph_format.space_after = document.file.styles["Subtitle"].font.size
        self.table(Placed(record.details(subject), 9, titled=False, headed=False))

    def block(self, block: Block) -> None:
        match block:
            case str():
                self.document.text(block)
            case Placed():
                self.table(block)
            case Figures():
                self.figures(block)
            case Charts():
                for placed in chart_tables(self.subject):
                    self.table(placed)
            case Gallery():
                self.gallery(block)

    def table(self, placed: Placed) -> None:
        document, table = self.document, placed.table
        if not table.rows:
            return
        if placed.titled:
            document.text(table.title, "Heading 2")
        if table.note:
            document.text(table.note).paragraph_format.keep_with_next = True
        written = markup.TableMarkup(placed, document.room, document.style_name, self.thumbnail)
        document.table(written.frame(), written.rows())

    def figures(self, figures: Figures) -> None:
        cells = [
            markup.cell(
                self.line(str(count), label.tone if count else "muted", 18)
                + self.line(str(label.text), "plain", 8),
                shaded=True,
            )
            for label, count in figures.counts
        ]
        self.document.table(self.even_frame(len(cells)), [markup.row(cells)])

    def gallery(self, gallery: Gallery) -> None:
        def rows() -> Iterator[str]:
            for start in range(0, len(gallery.photos), _PHOTOS_IN_A_ROW):
                cells = list(map(self.photo, gallery.photos[start : start + _PHOTOS_IN_A_ROW]))
                cells += ["<w:p/>"] * (_PHOTOS_IN_A_ROW - len(cells))
                yield markup.row(list(map(markup.cell, cells)))

        self.document.table(self.even_frame(_PHOTOS_IN_A_ROW), rows())

    def photo(self, shown: Shown) -> str:
        jpeg = smaller(self.subject.photo(shown.sha256), LARGE)
        title = Truncator(" ".join(shown.title.split())).chars(_LONGEST_PHOTO_TITLE)
        width = self.document.room / _PHOTOS_IN_A_ROW - 12
        return (
            markup.paragraph("Normal", self.document.drawing(jpeg, width, 165, title))
            + self.line(title, "strong", 7.5)
            + self.line(shown.caption, "muted", 7.5)
        )

    def thumbnail(self, sha256: str, width: float, height: float) -> str:
        jpeg = smaller(self.subject.photo(sha256), SMALL)
        return self.document.drawing(jpeg, width, height, _("Photo"))

    def line(self, text: str, tone: str, size: float) -> str:
        return markup.paragraph(self.document.style_name(tone, size, False), markup.run(text))

    def even_frame(self, columns: int) -> str:
        return markup.empty_table([self.document.room / columns] * columns, 5, ())
