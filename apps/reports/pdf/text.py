"""Measuring, wrapping and drawing text. None of it reads markup, so all prints as typed."""

import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from reportlab.lib.colors import toColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from apps.reports.palette import INK

REGULAR, BOLD = "DejaVuSans", "DejaVuSans-Bold"
CONDENSED = 0.88
"""DejaVu Sans is wide. All text is set at this share of its width."""

NO_BREAK = "\N{NO-BREAK SPACE}"

_WORD = re.compile(rf"(?:[^\s\x00-\x1f\x7f-\x9f]|{NO_BREAK})+")

parsed_colour = cache(toColor.__call__)  # reportlab takes longer over "#rrggbb" than over the text


@cache
def register_fonts() -> None:
    for name in (REGULAR, BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(__file__).parent / "fonts" / f"{name}.ttf"))


def width_of(text: str, size: float, bold: bool = False) -> float:
    return _unit_width(text, bold) * size


@lru_cache(maxsize=20_000)
def _unit_width(text: str, bold: bool) -> float:
    register_fonts()
    return float(pdfmetrics.stringWidth(text, BOLD if bold else REGULAR, CONDENSED))


@lru_cache(maxsize=2_000)  # most cells of a form hold one of a few ratings
def wrap(text: str, width: float, size: float, bold: bool = False) -> tuple[str, ...]:
    """Keeps the text's own line breaks, and breaks a word that is wider than a line."""
    room, space, lines = width / size + 1e-6, _unit_width(" ", bold), []
    for paragraph in text.strip().splitlines():
        line: list[str] = []
        used = -space
        for word in _words(paragraph):
            for piece in (word,) if _unit_width(word, bold) <= room else _pieces(word, room, bold):
                needed = space + _unit_width(piece, bold)
                if line and used + needed > room:
                    lines.append(" ".join(line))
                    line, used = [], -space
                line.append(piece)
                used += needed
        lines.append(" ".join(line))
    return tuple(lines)


def shortened(text: str, width: float, size: float, bold: bool = False) -> str:
    """One line, for a chart or a page's header. The whole text stands elsewhere."""
    line = " ".join(_words(text[:500]))
    if width_of(line, size, bold) <= width:
        return line
    return next(_pieces(line, width / size - _unit_width("…", bold), bold)).rstrip() + "…"


def _words(text: str) -> list[str]:
    # Composed, as the fonts place a letter's own accent better than a combining one.
    return _WORD.findall(unicodedata.normalize("NFC", text))


def _pieces(word: str, room: float, bold: bool) -> Iterator[str]:
    start, used = 0, 0.0
    for index, letter in enumerate(word):
        if (used := used + _unit_width(letter, bold)) > room and index > start:
            yield word[start:index]
            start, used = index, _unit_width(letter, bold)
    yield word[start:]


def write(
    canvas: Any,
    x: float,
    y: float,
    text: str,
    size: float,
    colour: str = INK,
    *,
    bold: bool = False,
    anchor: float = 0,
) -> None:
    """One line. `anchor` says which point of it is at x: 0 its start, 0.5 its middle, 1 its end."""
    line = canvas.beginText(x - anchor * width_of(text, size, bold), y)
    line.setHorizScale(CONDENSED * 100)
    line.setFont(BOLD if bold else REGULAR, size)
    line.setFillColor(parsed_colour(colour))
    line.textOut(text)
    canvas.drawText(line)
