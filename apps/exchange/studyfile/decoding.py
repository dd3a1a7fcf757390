"""From bytes to JSON values, refusing what `json` would let through or choke on."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid, TooLarge
from apps.exchange.studyfile.places import Path, refusal


def decode(data: bytes) -> Any:
    if len(data) > limits.UPLOAD_BYTES:
        message = _("A study file can be at most %(size)d MB.")
        raise TooLarge(message % {"size": limits.UPLOAD_BYTES // limits.MEGABYTE})
    if not data.strip():
        raise Invalid(_("The file is empty."))
    repeats: list[tuple[dict[str, Any], str]] = []

    def note_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            repeats.append((mapping, Counter(key for key, _value in pairs).most_common(1)[0][0]))
        return mapping

    try:
        # Given bytes, json tells UTF-8, UTF-16 and UTF-32 apart and skips a byte order mark.
        document = json.loads(data, object_pairs_hook=note_repeats)
    except UnicodeDecodeError as error:
        message = _("This is not a study file: it is not text in UTF-8 (see byte %(number)d).")
        raise Invalid(message % {"number": error.start + 1}) from error
    except json.JSONDecodeError as error:
        place = _("line %(line)d, column %(column)d")
        raise Invalid(
            _("This is not valid JSON. Look for a missing comma, quote or bracket."),
            place=place % {"line": error.lineno, "column": error.colno},
        ) from error
    except RecursionError as error:
        raise Invalid(_("The file is nested too deeply to be a study file.")) from error
    except ValueError as error:
        raise Invalid(_("The file holds a number with too many digits.")) from error
    if repeats:
        keys = {id(mapping): key for mapping, key in repeats}
        path = next((*at, keys[id(value)]) for at, value in walk(document) if id(value) in keys)
        raise refusal(path, _("This key appears twice, so one of its values would be lost."))
    return document


def walk(document: Any) -> Iterator[tuple[Path, Any]]:
    """Every value with its path, in the file's order and without recursion."""
    yield (), document
    open_containers = [_children((), document)]
    while open_containers:
        for path, value in open_containers[-1]:
            yield path, value
            if isinstance(value, dict | list):
                open_containers.append(_children(path, value))
                break
        else:
            open_containers.pop()


def _children(path: Path, value: Any) -> Iterator[tuple[Path, Any]]:
    if isinstance(value, dict | list):
        for step, child in value.items() if isinstance(value, dict) else enumerate(value):
            yield (*path, step), child
