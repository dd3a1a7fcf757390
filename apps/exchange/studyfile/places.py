"""Naming a place in a file, and quoting what stands there."""

import json
from typing import Any

from apps.core.errors import Invalid

Path = tuple[str | int, ...]

LONGEST_QUOTE = 60


def place_of(path: Path) -> str:
    """("members", 0, "id") becomes members[0].id."""
    steps = (f"[{step}]" if isinstance(step, int) else f".{quote(step)}" for step in path)
    return "".join(steps).removeprefix(".")


def refusal(path: Path, message: str) -> Invalid:
    return Invalid(message, place=place_of(path))


def quote(value: Any) -> str:
    """Short, and safe to print on a terminal or to store."""
    if isinstance(value, dict | list):
        return "{…}" if isinstance(value, dict) else "[…]"
    text = value if isinstance(value, str) and value.strip() else json.dumps(value, default=str)
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:LONGEST_QUOTE])
    return shown + "…" if len(text) > LONGEST_QUOTE else shown
