"""The sheet of paper: its header, its footer, and putting tables on it."""

import threading
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from io import BytesIO
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from reportlab import rl_config
from reportlab.lib.colors import Color
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    PageBreak,
    PageTemplate,
    Spacer,
)

from apps.reports.content.tables import Table
from apps.reports.palette import MUTED, RULE, WARNING
from apps.reports.pdf.blocks import Chapter, Text
from apps.reports.pdf.grid import Grid
from apps.reports.pdf.text import REGULAR, register_fonts, shortened, width_of, write
from apps.reports.pdf.typeset import Typeset
from apps.reports.progress import Progress

MARGIN, TOP, BOTTOM = 32, 50, 50

rl_config.useA85 = 0  # the encoding makes files larger and takes a third of the time
# reportlab's fonts are shared by all documents, and embedding one moves its read position.
_embedding = threading.Lock()


class PdfDocument(BaseDocTemplate):
    def __init__(
        self,
        page_size: tuple[float, float],
        title: str,
        status: str,
        progress: Progress,
        *,
        draft: bool = False,
        handouts: bool = False,
    ) -> None:
        """With `handouts`, each chapter goes to another person and numbers its own pages."""
        register_fonts()
        super().__init__(
            BytesIO(),
            pagesize=page_size,
            title=title,
            subject=status,
            author="",
            creator="FMEA",
            lang=get_language(),
            initialFontName=REGULAR,
            invariant=True,  # no time of printing, so an approved revision gives the same bytes
        )
        self.status, self.progress, self.draft, self.handouts = status, progress, draft, handouts
        self.room = page_size[0] - 2 * MARGIN
        frame = Frame(MARGIN, BOTTOM, self.room, page_size[1] - TOP - BOTTOM, 0, 0, 0, 0)
        self.addPageTemplates(PageTemplate(frames=[frame], onPageEnd=self._dress_page))
        self.story: list[Flowable] = []
        self.chapters: list[tuple[str, int]] = []
        self.deferred: dict[str, Callable[[Any], None]] = {}
        self._chapter_of_page: list[int] = []
        self._steps = self._steps_done = 0

    def chapter(self, title: str, *, own_page: bool = True) -> None:
        """Without `own_page` it follows on, if half of the page is left."""
        if self.story:
            half = self.pagesize[1] / 2 - BOTTOM
            self.story += [PageBreak()] if own_page else [CondPageBreak(half)]
        self.story.append(Chapter(title))

    def table(
        self, table: Table, size: float = 7.5, *, titled: bool = True, box: float = 0, **style: Any
    ) -> None:
        """Nothing, if it has no rows. `style` is for the Grid."""
        if not table.rows:
            return
        self.expect(len(table.rows))
        grid = Grid(Typeset(table, self.room, size, box=box), on_rows=self.advance, **style)
        if titled:
            self.story += [Spacer(0, 12), CondPageBreak(grid.opening_height + 45)]
            self.story.append(Text(table.title, 10.5, bold=True))
        if table.note:
            self.story.append(Text(table.note, colour=MUTED, after=6))
        self.story.append(grid)

    def expect(self, steps: int) -> None:
        self._steps += steps

    def advance(self, steps: int) -> None:
        self._steps_done += steps
        self.progress(self._steps_done / self._steps)

    def defer(self, canvas: Any, name: str, paint: Callable[[Any], None]) -> None:
        """Reserve a place here for what is known only when the last page is laid out."""
        self.deferred[name] = paint
        canvas.doForm(name)

    def to_bytes(self) -> bytes:
        self._doSave = False
        self.build(self.story)
        for name, paint in self.deferred.items():
            self.canv.beginForm(name)
            paint(self.canv)
            self.canv.endForm()
        with _embedding:
            return bytes(self.canv.getpdfdata())

    def afterFlowable(self, flowable: Flowable) -> None:
        if isinstance(flowable, Chapter):
            self.chapters.append((flowable.text, self.page))
            self.canv.bookmarkPage(key := f"chapter{len(self.chapters)}")
            self.canv.addOutlineEntry(flowable.text, key)

    def _dress_page(self, canvas: Any, _document: Any) -> None:
        page, (width, height) = self.page, self.pagesize
        right = width - MARGIN
        self._chapter_of_page.append(len(self.chapters) if self.handouts else 0)
        if self.chapters:
            chapter = shortened(self.chapters[-1][0], self.room / 2 - 10, 7.5)
            write(
                canvas, MARGIN, height - 30, shortened(self.title, self.room / 2, 7.5), 7.5, MUTED
            )
            write(canvas, right, height - 30, chapter, 7.5, MUTED, anchor=1)
            canvas.setStrokeColor(RULE)
            canvas.setLineWidth(0.4)
            canvas.line(MARGIN, height - 36, right, height - 36)
        write(
            canvas, MARGIN, 27, self.status, 7.5, WARNING if self.draft else MUTED, bold=self.draft
        )
        write(canvas, right - 126, 27, _("Initials"), 7.5, MUTED, anchor=1)
        canvas.setStrokeColor(MUTED)
        canvas.setLineWidth(0.5)
        canvas.rect(right - 120, 18, 120, 23)
        self.defer(canvas, f"number{page}", lambda late: self._write_number(late, page))
        if self.draft:
            _watermark(canvas, _("Draft"), width, height)

    def _write_number(self, canvas: Any, page: int) -> None:
        numbering = self._chapter_of_page
        first = bisect_left(numbering, numbering[page - 1])
        names = {
            "page": page - first,
            "pages": bisect_right(numbering, numbering[page - 1]) - first,
        }
        text = _("Page %(page)s of %(pages)s") % names
        write(canvas, self.pagesize[0] / 2, 27, text, 7.5, MUTED, anchor=0.5)


def _watermark(canvas: Any, word: str, width: float, height: float) -> None:
    canvas.saveState()
    canvas.translate(width / 2, height / 2)
    canvas.rotate(24)
    size = min(170, 0.6 * width / width_of(word, 1, bold=True))
    faint = Color(0.3, 0.35, 0.4, alpha=0.06)
    write(canvas, 0, -size / 3, word, size, faint, bold=True, anchor=0.5)
    canvas.restoreState()
