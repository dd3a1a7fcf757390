"""The stored document has each failure mode on a line, so that a few can be read alone."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from apps.results.schema import FailureModeResult

# A user's text cannot match these, since its quotation marks are escaped.
_WARNINGS = re.compile(r'"flagged":(true|false),"overlooked":(true|false),"disputed"')
_BAND = re.compile(r'"band":(?:null|"([^"]*)")')
_PLACE = re.compile(r'"place":(\d+)')


class Gist(NamedTuple):
    """Of how a row stands today."""

    place: int
    band: str | None
    flagged: bool
    overlooked: bool


def as_text(document: Mapping[str, Any]) -> str:
    """It is still one JSON value. Several times as fast as the json module."""
    rows = b"[\n%s\n]" % b",\n".join(map(to_json, document["failure_modes"]))
    entries = (
        b"%s:%s" % (to_json(key), rows if key == "failure_modes" else to_json(value))
        for key, value in document.items()
    )
    return (b"{%s}" % b",".join(entries)).decode()


def read_lazily(text: str, complete: Callable[[Any], Any] = lambda row: row) -> Any:
    """What `as_text` wrote, with `Lines` as its failure modes. None for JSON on one line."""
    start, end = text.find("\n"), text.rfind("\n")
    if start < 0:
        return None
    lines = text.split("\n")[1:-1] if end > start + 1 else []
    if lines:
        lines[-1] += ","
    return from_json(text[:start] + text[end:]) | {"failure_modes": Lines(lines, complete)}


class Lines(Sequence[Any]):
    """By place. A row is parsed when it is first asked for."""

    def __init__(self, lines: list[str], complete: Callable[[Any], Any]) -> None:
        self.texts = lines
        """Each ends with a comma."""
        self._complete = complete
        self._rows: dict[int, Any] = {}

    def __getitem__(self, index: Any) -> Any:
        if index not in self._rows:
            self._rows[index] = self._complete(self.glance(index))
        return self._rows[index]

    def glance(self, index: int) -> Any:
        """As it is stored. It is not kept, which makes a walk over all of them much quicker."""
        return from_json(self.texts[index][:-1])

    def __len__(self) -> int:
        return len(self.texts)


class StoredRows(Mapping[int, FailureModeResult]):
    """By id, which is a row's last key. A row is parsed when it is asked for."""

    def __init__(self, text: str) -> None:
        lines = filter(None, text.split("\n")[1:-1])
        self._lines = {int(line[line.rindex(":") + 1 :].rstrip("},")): line for line in lines}

    def __getitem__(self, pk: int) -> FailureModeResult:
        return from_json(self._lines[pk].removesuffix(","), allow_inf_nan=False)

    def gists(self) -> dict[int, Gist]:
        """Of all rows, in a fraction of the time that parsing them takes."""
        found = {}
        for pk, line in self._lines.items():
            start = line.rfind('"today":{')
            warnings = _WARNINGS.search(line, line.find('"flagged":'))
            band, place = _BAND.search(line, start), _PLACE.search(line, start)
            if warnings and band and place:
                flagged, overlooked = warnings[1] == "true", warnings[2] == "true"
                found[pk] = Gist(int(place[1]), band[1], flagged, overlooked)
        return found

    def __contains__(self, pk: object) -> bool:
        return pk in self._lines

    def __iter__(self) -> Iterator[int]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)
