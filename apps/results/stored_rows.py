"""The stored document has each failure mode on a line, so that a few can be read alone."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from pydantic_core import from_json, to_json

from apps.results.schema import FailureModeResult

# A user's text cannot match these, since its quotation marks are escaped.
_WARNINGS = re.compile(r'"flagged":(true|false),"overlooked":(true|false),"disputed"')
_BAND = re.compile(r'"band":(?:null|"([^"]*)")')
_ORDER = re.compile(
    r'"place":(\d+),"priority":"\w+","act_now":(?:\{[^{}]*\}|null),'
    r'"flagged":(true|false),"overlooked":(true|false),'
)
_SCORE = re.compile(r'"risk":\{"score":(-?\d[^,]*),')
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

    def score(self, index: int) -> float | None:
        """A result row's deciding score, with no parsing. None unless it is a number."""
        text = self.texts[index]
        found = _SCORE.match(text, text.find('"risk":{'))
        return float(found[1]) if found else None

    def __len__(self) -> int:
        return len(self.texts)


class LazyRow(Mapping[str, Any]):
    """A row that is parsed only as far as it is read. A long list asks little of most rows."""

    __slots__ = ("_is_whole", "_known", "_line")

    def __init__(self, line: str) -> None:
        """`line` is among the `texts` of `Lines`."""
        self._line, self._is_whole = line, False
        self._known: dict[str, Any] = {}
        if found := _ORDER.match(line, line.find('"place":')):
            self._known = {
                "id": int(line[line.rindex(":") + 1 : -2]),
                "place": int(found[1]),
                "flagged": found[2] == "true",
                "overlooked": found[3] == "true",
            }

    def __getitem__(self, key: str) -> Any:
        if key not in self._known:
            if key != "today":
                return self._whole()[key]
            self._known |= from_json("{" + self._line[self._line.rindex('"today":{') : -1])
        return self._known[key]

    def _whole(self) -> dict[str, Any]:
        if not self._is_whole:
            self._known, self._is_whole = from_json(self._line[:-1]), True
        return self._known

    def __iter__(self) -> Iterator[str]:
        return iter(self._whole())

    def __len__(self) -> int:
        return len(self._whole())

    def __bool__(self) -> bool:
        return True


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
