"""Holding JSON against a type, and saying in our own words where it does not fit."""

from collections.abc import Callable, Iterator
from difflib import get_close_matches
from typing import Any, TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from pydantic import ValidationError
from pydantic_core import ErrorDetails

from apps.core.text import fold
from apps.exchange.studyfile.decoding import require_plain
from apps.exchange.studyfile.places import Path, place_of, quote, refusal
from apps.exchange.studyfile.schema import Part
from apps.exchange.studyfile.values import unknown_factor
from apps.scoring.inputs import Settings
from apps.scoring.risk_models import RISK_MODELS

T = TypeVar("T")

MOST_WARNINGS = 20
LIKENESS_OF_A_SLIP = 0.8


def shaped(validate: Callable[[Any], T], data: Any, at: Path = ()) -> T:
    try:
        return validate(data)
    except ValidationError as failure:
        error = failure.errors(include_url=False, include_input=False)[0]
        path = tuple(step for step in error["loc"] if step != "[key]")
        if error["type"] == "unexpected_keyword_argument":  # only ratings are dataclasses
            raise refusal((*at, *path), unknown_factor(_factors_of(data))) from None
        raise refusal((*at, *path), _message(error)) from None


def _factors_of(study: dict[str, Any]) -> tuple[str, ...]:
    """A fault in the settings would have come first."""
    key = (study.get("settings") or {}).get("risk_model")
    return RISK_MODELS[key if key in list(RISK_MODELS) else Settings.risk_model].factor_keys


def _message(error: ErrorDetails) -> str:
    match error["type"]:
        case "value_error":
            return str(error["ctx"]["error"])
        case "missing":
            return _("This is missing.")
        case "list_type":
            return _("This must be a list, in square brackets.")
        case "dict_type" | "model_type" | "dataclass_type":
            return _("This must be an object, in curly brackets.")
        case "string_type":
            return _("This must be text, in quotes.")
        case "string_unicode":
            return _("The text holds a character that cannot be stored.")
        case _:
            return _("This value does not fit here.")


def drop_unknown_keys(root: Part) -> list[str]:
    """Refuse a key that looks like a slip for an absent one, and warn of any other."""
    places: dict[tuple[type[Part], str], list[Path]] = {}
    for at, part in _parts(root, ()):
        if not part.model_extra:
            continue
        require_plain(part.model_extra, at)
        for key in part.model_extra:
            uses = places.setdefault((type(part), key), [])
            if not uses and len(places) <= MOST_WARNINGS:
                _refuse_slip(part, key, at)
            uses.append((*at, key))
        if len(places) > MOST_WARNINGS:
            message = _("More than %(limit)d different keys in this file are not known.")
            raise refusal(at, message % {"limit": MOST_WARNINGS})
        part.model_extra.clear()
    return [_warning(uses) for uses in places.values()]


def _refuse_slip(part: Part, key: str, at: Path) -> None:
    known = [name for name in type(part).model_fields if name not in part.model_fields_set]
    if meant := get_close_matches(fold(key[:100]), known, n=1, cutoff=LIKENESS_OF_A_SLIP):
        message = _("This key is not known. Did you mean %(key)s?")
        raise refusal((*at, key), message % {"key": quote(meant[0])})


def _warning(uses: list[Path]) -> str:
    message = ngettext(
        "%(place)s: This key is not known and was left out (%(count)d time).",
        "%(place)s: This key is not known and was left out (%(count)d times).",
        len(uses),
    )
    return message % {"place": place_of(uses[0]), "count": len(uses)}


def _parts(part: Part, at: Path) -> Iterator[tuple[Path, Part]]:
    yield at, part
    for name, value in vars(part).items():
        if type(value) is list:
            if value and isinstance(value[0], Part):
                for index, child in enumerate(value):
                    yield from _parts(child, (*at, name, index))
        elif value and type(value) not in (str, dict) and isinstance(value, Part):
            yield from _parts(value, (*at, name))
