from dataclasses import dataclass, field
from typing import Any

Limits = dict[str, int]
Cell = tuple[int, int]
Rows = dict[int, dict[int, str]]


class Refused(Exception):
    """The arguments are a reason that the parent process knows, then its details."""


@dataclass
class Details:
    """What a sheet holds besides the values that calamine gives."""

    errors: dict[Cell, str] = field(default_factory=dict)
    number_formats: dict[Cell, str] = field(default_factory=dict)
    displayed: dict[Cell, str] = field(default_factory=dict)
    hidden_rows: list[int] = field(default_factory=list)
    merges: list[list[int]] = field(default_factory=list)


@dataclass
class Budget:
    """Refuses as soon as the rows that were read pass a limit."""

    limits: Limits
    filled: int = 0
    characters: int = 0

    def spend(self, row: dict[int, str]) -> None:
        self.filled += len(row)
        self.characters += sum(map(len, row.values()))
        if self.filled > self.limits["filled"]:
            raise Refused("cells")
        if self.characters > self.limits["characters"]:
            raise Refused("memory")


def sheet_as_json(name: str, rows: Rows, details: Details, hidden: bool = False) -> dict[str, Any]:
    return {
        "name": name,
        "hidden": hidden,
        "rows": [[number, sorted(row.items())] for number, row in rows.items()],
        "merges": details.merges,
        "hidden_rows": [number for number in details.hidden_rows if number in rows],
        "displayed": [[*cell, text] for cell, text in details.displayed.items()],
    }
