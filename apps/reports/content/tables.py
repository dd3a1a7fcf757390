"""A table that knows nothing of paper or spreadsheets. Numbers and dates stay what they are."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import Enum, auto
from typing import Literal, NewType

from django.utils.formats import date_format
from django_stubs_ext import StrOrPromise

from apps.core.figures import format_number, format_score
from apps.exchange.studyfile import schema
from apps.sensitivity.wording import percent

BandTone = NewType("BandTone", str)
Tone = Literal["plain", "strong", "muted", "danger", "warning", "success", "picture"] | BandTone


class Kind(Enum):
    TEXT = auto()
    LABEL = auto()  # a few words, which need no share of the spare width
    NUMBER = auto()
    SCORE = auto()  # to four places
    ROUGH = auto()  # to two places
    SHARE = auto()
    DATE = auto()
    BOX = auto()  # left empty, to be filled in by hand


@dataclass(frozen=True)
class Marked:
    text: StrOrPromise | int
    tone: Tone


@dataclass(frozen=True)
class Picture:
    """A photo in its row. Only paper shows it."""

    sha256: str


Value = str | float | date | Marked | Picture | None
Cell = Value | list[Value]
"""A list is printed with one value to a line."""


@dataclass(frozen=True)
class Column:
    title: StrOrPromise
    kind: Kind = Kind.TEXT
    group: str = ""
    """A heading that neighbouring columns share."""
    beneath: bool = False
    """Paper is narrow: there it goes under the column before it, led by its title."""
    optional: bool = False
    """Left out of print when nothing stands in it."""


@dataclass(frozen=True)
class Row:
    cells: Sequence[Cell]
    urgent: bool = False
    repeated: int = 0
    """How many leading cells repeat the row above. Print leaves them out; a filter needs them."""


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    note: str = ""


def facts(title: str, headings: tuple[str, str], pairs: Sequence[tuple[str, Cell]]) -> Table:
    columns = [Column(headings[0], Kind.LABEL), Column(headings[1])]
    return Table(title, columns, [Row(pair) for pair in pairs])


def pictures(photos: Sequence[schema.Photo]) -> list[Value]:
    return [value for each in photos for value in (Picture(each.sha256), each.caption)]


def in_words(value: Value, kind: Kind = Kind.TEXT) -> str:
    """As it is printed, in the reader's language."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, Picture):
        return ""
    if isinstance(value, Marked):
        return str(value.text)
    if isinstance(value, date):
        return date_format(value, "j M Y")  # 3/4/2025 would be read two ways
    if kind is Kind.SHARE:
        return percent(value)
    if kind in (Kind.SCORE, Kind.ROUGH):
        return format_score(value, 4 if kind is Kind.SCORE else 2)
    return str(value) if isinstance(value, int) else format_number(value)
