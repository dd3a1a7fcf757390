"""Everything that the reader guesses, and that a person may decide instead."""

import re
from collections.abc import Mapping
from itertools import groupby
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from apps.core.errors import Invalid
from apps.core.text import is_storable

RowNumber = Annotated[int, Field(ge=1, le=1_048_576)]


class Choices(BaseModel):
    """Whatever is left empty is guessed. Rows count from 1, as in a spreadsheet."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    sheet: str = ""
    encoding: str = ""
    header_rows: tuple[RowNumber, RowNumber] | None = None
    columns: dict[str, str] = {}
    """By column letter: a role, or "role:member" for one member's ratings."""
    scale: str = ""
    reversed_factors: list[Literal["S", "O", "D"]] = []
    """Factors on which the worksheet's 1 is the worst."""
    dates: Literal["", "day_first", "month_first"] = ""
    unrated: bool = False
    skip_rows: list[RowNumber] = []
    keep_rows: list[RowNumber] = []


def parse_choices(raw: Mapping[str, Any]) -> Choices:
    try:
        choices = Choices.model_validate(raw)
    except ValidationError as error:
        place = ".".join(map(str, error.errors()[0]["loc"]))
        raise Invalid(_("This is not a valid choice."), place=place) from None
    texts = (
        choices.sheet,
        choices.encoding,
        choices.scale,
        *choices.columns,
        *choices.columns.values(),
    )
    if not all(map(is_storable, texts)):
        raise Invalid(_("This is not a valid choice."))
    return choices


def parse_rows(text: str) -> list[int]:
    """Read row numbers typed as "4, 9-11"."""
    rows: set[int] = set()
    for part in text.replace(";", ",").split(",")[:1000]:
        match = re.fullmatch(r"\s*(?:(\d{1,7})\s*(?:[-–]\s*(\d{1,7}))?)?\s*", part)
        if match and not match[1]:
            continue
        span = range(int(match[1]), int(match[2] or match[1]) + 1) if match else range(0)
        if not span or len(rows) + len(span) > 100_000:
            raise Invalid(_("Give row numbers such as 7, or 8-12."))
        rows.update(span)
    return sorted(rows)


def format_rows(rows: list[int]) -> str:
    runs = (
        [row for _at, row in run] for _gap, run in groupby(enumerate(rows), lambda p: p[1] - p[0])
    )
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)


def parse_header_rows(text: str) -> tuple[int, int] | None:
    rows = parse_rows(text)
    return (rows[0], rows[-1]) if rows else None
