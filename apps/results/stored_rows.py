"""The stored document has each failure mode on a line, so that a few can be read alone."""

from collections.abc import Iterator, Mapping

from pydantic_core import from_json, to_json

from apps.results.schema import FailureModeResult, StudyResult


def as_text(document: StudyResult) -> str:
    """It is still one JSON value. Several times as fast as the json module."""
    rows = b",\n".join(map(to_json, document["failure_modes"]))
    rest = to_json({**document, "failure_modes": []})
    return rest.replace(b'"failure_modes":[]', b'"failure_modes":[\n%s\n]' % rows, 1).decode()


class StoredRows(Mapping[int, FailureModeResult]):
    """By id, which is a row's last key. A row is parsed when it is asked for."""

    def __init__(self, text: str) -> None:
        lines = filter(None, text.split("\n")[1:-1])
        self._lines = {int(line[line.rindex(":") + 1 :].rstrip("},")): line for line in lines}

    def __getitem__(self, pk: int) -> FailureModeResult:
        return from_json(self._lines[pk].removesuffix(","), allow_inf_nan=False)

    def __contains__(self, pk: object) -> bool:
        return pk in self._lines

    def __iter__(self) -> Iterator[int]:
        return iter(self._lines)

    def __len__(self) -> int:
        return len(self._lines)
