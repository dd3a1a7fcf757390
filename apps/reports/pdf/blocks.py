"""The small things that flow down a page: text, headings, figures in tiles, photos."""

from collections.abc import Callable, Sequence
from io import BytesIO
from typing import Any

from reportlab.lib.utils import ImageReader
from reportlab.platypus import Flowable

from apps.reports.content.tables import Marked
from apps.reports.palette import ACCENT, INK, MUTED, SHADE, TONES
from apps.reports.pdf.text import shortened, wrap, write
from apps.reports.pictures import LARGE, Jpeg, smaller

PHOTOS_IN_A_ROW = 3


class Text(Flowable):
    def __init__(
        self, text: str, size: float = 8, colour: str = INK, *, bold: bool = False, after: float = 4
    ) -> None:
        super().__init__()
        self.text, self.size, self.colour, self.bold = text, size, colour, bold
        self.spaceAfter = after

    def wrap(self, width: float, room: float) -> tuple[float, float]:
        self.lines = wrap(self.text, width, self.size, self.bold)
        self.height = len(self.lines) * self.size * 1.3
        return width, self.height

    def draw(self) -> None:
        for number, line in enumerate(self.lines):
            y = self.height - self.size * (1 + 1.3 * number)
            write(self.canv, 0, y, line, self.size, self.colour, bold=self.bold)


class Chapter(Text):
    """A heading that the contents list and the reader's bookmarks point to."""

    def __init__(self, title: str) -> None:
        super().__init__(title, 16, ACCENT, bold=True, after=6)
        self.spaceBefore = 24


class Drawn(Flowable):
    """A box of fixed size that a function fills."""

    def __init__(self, width: float, height: float, paint: Callable[[Any], None]) -> None:
        super().__init__()
        self.width, self.height, self.paint = width, height, paint

    def draw(self) -> None:
        self.paint(self.canv)


def tiles(figures: Sequence[tuple[Marked, int]], width: float) -> Flowable:
    gap, height = 6, 48
    step = (width + gap) / len(figures)

    def paint(canvas: Any) -> None:
        for index, (label, count) in enumerate(figures):
            x, colour = index * step, TONES[label.tone][0] if count else MUTED
            canvas.setFillColor(SHADE)
            canvas.roundRect(x, 0, step - gap, height, 4, stroke=0, fill=1)
            write(canvas, x + 9, 23, str(count), 18, colour, bold=True)
            write(canvas, x + 9, 9, shortened(str(label.text), step - gap - 12, 8), 8)

    return Drawn(width, height, paint)


def photo_row(
    photos: Sequence[tuple[str, str, str]], load: Callable[[str], bytes], width: float
) -> Flowable:
    """Each photo is its SHA-256, what it shows and its caption. It is loaded when drawn."""
    gap, picture_height, size = 12, 165, 7.5
    step = (width + gap) / PHOTOS_IN_A_ROW
    captions = [wrap(" ".join(caption.split()), step - gap, size) for *_photo, caption in photos]
    below = (max(map(len, captions)) + 2.5) * size * 1.3

    def paint(canvas: Any) -> None:
        for index, (sha256, title, _caption) in enumerate(photos):
            x, box = index * step, (step - gap, picture_height)
            canvas.setFillColor(SHADE)
            canvas.rect(x, below, *box, stroke=0, fill=1)
            picture = _reader(smaller(load(sha256), LARGE))
            canvas.drawImage(picture, x, below, *box, preserveAspectRatio=True)
            heading = shortened(title, step - gap, size, bold=True)
            write(canvas, x, below - 11, heading, size, bold=True)
            for number, line in enumerate(captions[index], start=1):
                write(canvas, x, below - 11 - number * size * 1.3, line, size, MUTED)

    return Drawn(width, picture_height + below, paint)


def draw_picture(
    canvas: Any, jpeg: bytes, pixels: int, corner: tuple[float, float], room: tuple[float, float]
) -> None:
    """As large as fits, from its upper left corner."""
    picture = smaller(jpeg, pixels)
    width, height = picture.fitted(*room)
    canvas.drawImage(_reader(picture), corner[0], corner[1] - height, width, height)


def _reader(picture: Jpeg) -> ImageReader:
    return ImageReader(BytesIO(picture.content))
