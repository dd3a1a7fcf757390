"""What the reader has to say about a worksheet, so that nothing is misread silently."""

from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    PROBLEM = "problem"  # stops the import until a choice settles it
    DOUBT = "doubt"  # read in a way that someone should check
    SKIPPED = "skipped"  # left out
    INFO = "info"


@dataclass(frozen=True)
class Note:
    kind: Kind
    code: str
    text: str
    cell: str = ""

    def __str__(self) -> str:
        return f"{self.cell}: {self.text}" if self.cell else self.text


@dataclass(frozen=True)
class Offer:
    """A choice that would settle a note. The preview makes a button of it."""

    label: str
    choice: str
    value: str


@dataclass
class Notes:
    entries: list[Note] = field(default_factory=list)
    offers: list[Offer] = field(default_factory=list)

    def problem(self, code: str, text: str, cell: str = "") -> None:
        self.entries.append(Note(Kind.PROBLEM, code, text, cell))

    def doubt(self, code: str, text: str, cell: str = "") -> None:
        self.entries.append(Note(Kind.DOUBT, code, text, cell))

    def skipped(self, code: str, text: str, cell: str = "") -> None:
        self.entries.append(Note(Kind.SKIPPED, code, text, cell))

    def info(self, code: str, text: str, cell: str = "") -> None:
        self.entries.append(Note(Kind.INFO, code, text, cell))

    def of(self, *kinds: Kind) -> list[Note]:
        return [note for note in self.entries if note.kind in kinds]


def excerpt(text: str, length: int = 60) -> str:
    line = " ".join(text[: 4 * length].split())
    return line if len(line) <= length else f"{line[: length - 1]}…"
