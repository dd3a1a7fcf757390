"""The kinds of value in a study file. Each validator raises ValueError with a user's message."""

import json
import math
from collections.abc import Collection
from datetime import MAXYEAR, MINYEAR, UTC, date, datetime
from typing import Annotated, Any

from django.utils.translation import gettext as _
from pydantic import BeforeValidator, PlainValidator

from apps.core import limits
from apps.core.text import is_storable
from apps.exchange.studyfile.places import quote
from apps.scoring.scales import EXAMPLE_COMPARISON

LARGEST_NUMBER = 1_000_000


def plain_number(value: float) -> float:
    """7, not 7.0."""
    return int(value) if value == int(value) else value


def not_one_of(value: Any, choices: Collection[Any]) -> str:
    names = {"value": quote(value), "choices": ", ".join(map(quote, choices))}
    return _("%(value)s is not one of: %(choices)s") % names


def unknown_factor(factors: Collection[str]) -> str:
    *others, last = factors
    listed = _("%(others)s and %(last)s") % {"others": ", ".join(others), "last": last}
    return _("This key is not known here. The factors are %(factors)s.") % {"factors": listed}


def text(longest: int, *, required: bool = False) -> PlainValidator:
    def check(value: Any) -> str:
        if not isinstance(value, str):
            raise ValueError(_("This must be text, in quotes."))
        if len(value) > longest:
            raise ValueError(_("At most %(limit)d characters fit here.") % {"limit": longest})
        if not is_storable(value):
            raise ValueError(_("The text holds a character that cannot be stored."))
        if required and not value.strip():
            raise ValueError(_("This cannot be empty."))
        return value

    return PlainValidator(check)


def number(lowest: float, highest: float, *, whole: bool = False) -> PlainValidator:
    def check(value: Any) -> float:
        if type(value) not in (int, float) or (type(value) is float and math.isnan(value)):
            raise ValueError(_("%(value)s is not a number") % {"value": quote(value)})
        if not lowest <= value <= highest:
            names = {"value": quote(value), "lowest": lowest, "highest": highest}
            raise ValueError(_("%(value)s is not between %(lowest)s and %(highest)s") % names)
        if whole and value != int(value):
            raise ValueError(_("%(value)s is not a whole number") % {"value": quote(value)})
        return plain_number(value)

    return PlainValidator(check)


def one_of(choices: Collection[str]) -> PlainValidator:
    def check(value: Any) -> str:
        if not isinstance(value, str) or value not in choices:
            raise ValueError(not_one_of(value, [choice for choice in choices if choice]))
        return value

    return PlainValidator(check)


def at_most(limit: int) -> BeforeValidator:
    """Counts before anything inside is looked at, so that too many are refused at once."""

    def check(value: Any) -> Any:
        if isinstance(value, list | dict) and len(value) > limit:
            message = _("There are %(count)d entries here; the limit is %(limit)d.")
            raise ValueError(message % {"count": len(value), "limit": limit})
        return value

    return BeforeValidator(check)


def _flag(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError(_("This must be true or false."))
    return value


def _day(value: Any) -> date:
    try:
        return date.fromisoformat(value)
    except (TypeError, ValueError):
        message = _("%(value)s is not a date like 2025-03-31")
        raise ValueError(message % {"value": quote(value)}) from None


def _moment(value: Any) -> datetime:
    try:
        moment = datetime.fromisoformat(value)
        if not MINYEAR < moment.year < MAXYEAR:  # else it may not exist in another time zone
            raise ValueError
    except (TypeError, ValueError):
        message = _("%(value)s is not a time like 2025-03-31T14:30:00Z")
        raise ValueError(message % {"value": quote(value)}) from None
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _comparison(value: Any) -> tuple[str, str, str]:
    if isinstance(value, list | tuple) and len(value) == 3:
        first, second, term = value
        if type(term) in (int, float):
            term = str(term).removesuffix(".0")
        if all(isinstance(part, str) for part in (first, second, term)):
            return first, second, term.lower()
    example = json.dumps(EXAMPLE_COMPARISON)
    raise ValueError(_("A comparison is three texts, like %(example)s.") % {"example": example})


_check_answer_text = text(limits.NAME_LENGTH).func
_check_answer_number = number(-LARGEST_NUMBER, LARGEST_NUMBER).func


def _answer(value: Any) -> Any:
    if value is None or isinstance(value, bool):
        return value
    return (_check_answer_text if isinstance(value, str) else _check_answer_number)(value)  # type: ignore[call-arg]


Key = Annotated[str, text(limits.KEY_LENGTH, required=True)]
Name = Annotated[str, text(limits.NAME_LENGTH)]
RequiredName = Annotated[str, text(limits.NAME_LENGTH, required=True)]
Text = Annotated[str, text(limits.TEXT_LENGTH)]
RequiredText = Annotated[str, text(limits.TEXT_LENGTH, required=True)]
Notes = Annotated[str, text(limits.NOTES_LENGTH)]
Sha256 = Annotated[str, text(64, required=True)]
Amount = Annotated[float, number(0, limits.WEIGHT)]
Ordinal = Annotated[int, number(1, LARGEST_NUMBER, whole=True)]
Flag = Annotated[bool, PlainValidator(_flag)]
Day = Annotated[date, PlainValidator(_day)]
Moment = Annotated[datetime, PlainValidator(_moment)]
Comparison = Annotated[tuple[str, str, str], PlainValidator(_comparison)]
Answer = Annotated[Any, PlainValidator(_answer)]
