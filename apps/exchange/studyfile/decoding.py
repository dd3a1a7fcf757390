"""From bytes to JSON values, refusing what `json` would let through or choke on."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.text import is_storable
from apps.exchange.studyfile.places import Path, quote, refusal
from apps.exchange.studyfile.sizes import require_fitting

DEEPEST = 20
LARGEST = 1e15

_TOKENS = re.compile(r'"(?:[^"\\]++|\\.)*+"|[\[{]|[\]}]|[0-9]{600}', re.DOTALL)


def decode(data: bytes) -> Any:
    require_fitting(data)
    if not data or data.isspace():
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
        message = _("This is not JSON: it is not text in UTF-8 (see byte %(number)d).")
        raise Invalid(message % {"number": error.start + 1}) from error
    except json.JSONDecodeError as error:
        message = _("This is not valid JSON. Look for a missing comma, quote or bracket.")
        if error.doc[error.pos : error.pos + 1] == "\x00":
            message = _("The text holds a character that cannot be stored.")
        raise Invalid(message, place=_line_and_column(error.doc, error.pos)) from error
    except (RecursionError, ValueError) as error:
        raise _too_deep_or_too_long(data) from error
    if repeats:
        keys = {id(mapping): key for mapping, key in repeats}
        path = next((*at, keys[id(value)]) for at, value in walk(document) if id(value) in keys)
        raise refusal(path, _("This key appears twice, so one of its values would be lost."))
    return document


def _too_deep_or_too_long(data: bytes) -> Invalid:
    """`json` gives up on both without saying where."""
    text, depth = data.decode(json.detect_encoding(data), "replace"), 0
    for token in _TOKENS.finditer(text):
        first = text[token.start()]
        depth += (first in "[{") - (first in "]}")
        if first.isdigit():
            message = _("This number has too many digits.")
            return Invalid(message, place=_line_and_column(text, token.start()))
        if depth > DEEPEST:
            message = _("This is nested too deeply.")
            return Invalid(message, place=_line_and_column(text, token.start()))
    return Invalid(_("This is not a study file."))


def _line_and_column(text: str, position: int) -> str:
    line, column = text.count("\n", 0, position) + 1, position - text.rfind("\n", 0, position)
    return _("line %(line)d, column %(column)d") % {"line": line, "column": column}


def require_plain(document: Any, at: Path) -> None:
    """For the parts of a file that no schema describes."""
    for path, value in walk(document):
        if len(path) > DEEPEST:
            raise refusal((*at, *path), _("This is nested too deeply."))
        if not all(is_storable(each) for each in (*path[-1:], value) if isinstance(each, str)):
            raise refusal((*at, *path), _("The text holds a character that cannot be stored."))
        if isinstance(value, int | float) and not abs(value) < LARGEST:
            message = _("%(value)s is not a number that can be stored")
            raise refusal((*at, *path), message % {"value": quote(value)})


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
