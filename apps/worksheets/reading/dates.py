"""Due dates as people type them, alone or in one cell with the owner."""

import datetime
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from apps.core.text import fold
from apps.worksheets.reading.vocabulary import LANGUAGES

_MONTHS = [
    (fold(name), number)
    for language in LANGUAGES.values()
    for number, name in enumerate(language.get("months", "").split(", "), start=1)
]
_TIME = r"(?:[T ]\d\d?:\d\d(?::[\d.]+)?(?: ?[AP]M)?(?:Z|[+-]\d\d:?\d\d)?)?(?!\d)"
_WORD = r"[^\W\d_]{3,12}"
_NUMERIC = re.compile(
    rf"(?<![\d./-])(?P<a>\d\d?)(?P<mark>[./-]) ?(?P<b>\d\d?)[./-] ?(?P<y>\d{{4}}|\d\d){_TIME}"
)
_PATTERNS = (
    re.compile(rf"(?<!\d)(?P<y>\d{{4}})[-./年](?P<m>\d\d?)[-./月](?P<d>\d\d?)日?{_TIME}"),
    _NUMERIC,
    re.compile(
        rf"(?<!\d)(?P<d>\d\d?)(?:st|nd|rd|th|er)?[-./ ]*(?:de )?(?P<m>{_WORD})[-./, ]*(?:de )?"
        rf"(?P<y>\d{{4}}|\d\d){_TIME}"
    ),
    re.compile(rf"\b(?P<m>{_WORD})\.? (?P<d>\d\d?)(?:st|nd|rd|th)?,? (?P<y>\d{{4}}){_TIME}"),
    re.compile(r"^(?P<y>20\d\d)(?P<m>\d\d)(?P<d>\d\d)$"),
)
_SPREADSHEET_SERIAL = re.compile(r"([3-6]\d{4})(?:[.,]\d+)?")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


class Dated(NamedTuple):
    date: datetime.date | None
    rest: str


def date_order(texts: Iterable[str]) -> str:
    """Which order the dates themselves prove; "unclear" if it matters and they prove none."""
    orders, matters = set(), False
    for match in filter(None, map(_NUMERIC.search, texts)):
        first, second = int(match["a"]), int(match["b"])
        if second > 12:
            orders.add("month_first")
        elif first > 12 or match["mark"] == ".":
            orders.add("day_first")
        elif first != second:
            matters = True
    if len(orders) == 1:
        return orders.pop()
    return "unclear" if matters or orders else ""


@lru_cache(maxsize=5_000)
def split_date(text: str, month_first: bool) -> Dated:
    if serial := _SPREADSHEET_SERIAL.fullmatch(text):
        return Dated(_SPREADSHEET_EPOCH + datetime.timedelta(days=int(serial[1])), "")
    for pattern in _PATTERNS:
        match = pattern.search(text)
        if match and (date := _date(match.groupdict(), month_first)):
            rest = f"{text[: match.start()]} {text[match.end() :]}"
            return Dated(date, " ".join(re.sub(r"\(\s*\)", "", rest).split()).strip(" ,;:/&|-–"))
    return Dated(None, text)


def _date(parts: dict[str, str], month_first: bool) -> datetime.date | None:
    if "a" in parts:
        day, month = (parts["b"], parts["a"]) if month_first else (parts["a"], parts["b"])
    else:
        day, month = parts["d"], parts["m"]
    if month.isdecimal():
        months = {int(month)}
    else:
        months = {number for name, number in _MONTHS if name.startswith(fold(month))}
    year = int(parts["y"]) + (2000 if len(parts["y"]) == 2 else 0)
    try:
        (only,) = months
        return datetime.date(year, only, int(day))
    except ValueError:
        return None
