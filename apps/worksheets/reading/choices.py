"""Everything that the reader guesses, and that a person may decide instead."""

import re
from collections.abc import Collection, Mapping
from itertools import groupby
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from apps.core.errors import Invalid
from apps.core.text import is_storable
from apps.library.risk_models.definition import MAX_LEVEL, MIN_LEVEL
from apps.scoring.risk_models import RISK_MODELS
from apps.worksheets.reading.vocabulary import ALL_FACTORS

MOST_WORDS = 100


def _one_of(known: Collection[str]) -> AfterValidator:
    def check(key: str) -> str:
        if key not in known:
            raise ValueError(key)
        return key

    return AfterValidator(check)


RowNumber = Annotated[int, Field(ge=1, le=1_048_576)]
LevelValue = Annotated[float, Field(ge=MIN_LEVEL, le=MAX_LEVEL)]


class Choices(BaseModel):
    """Whatever is left empty is guessed. Rows count from 1, as in a spreadsheet."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    sheet: str = ""
    all_sheets: bool | None = None
    """Each sheet is a work area. Only the page guesses this; elsewhere None is no."""
    encoding: str = ""
    header_rows: tuple[RowNumber, RowNumber] | None = None
    columns: dict[str, str] = {}
    """By column letter: a role, or "role:member" for one member's ratings."""
    risk_model: Annotated[str, _one_of(("", *RISK_MODELS))] = ""
    on_boundary: Literal["", "higher", "lower"] = ""
    scale: str = ""
    words: Annotated[dict[str, LevelValue], Field(max_length=MOST_WORDS)] = {}
    """By "word" or "factor:word": the number that a rating in words stands for."""
    reversed_factors: list[Annotated[str, _one_of(ALL_FACTORS)]] = []
    """Factors on which the worksheet's 1 is the worst."""
    dates: Literal["", "day_first", "month_first"] = ""
    structure: Literal["", "structured", "flat"] = ""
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
        *choices.words,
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
