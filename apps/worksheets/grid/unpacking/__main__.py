"""Turns a file on standard input into JSON on standard output."""

import contextlib
import json
import sys
from typing import Any

from apps.worksheets.grid.unpacking.common import Limits, Refused


def unpack(kind: str, data: bytes, limits: Limits) -> list[dict[str, Any]]:
    # Each upload waits for these imports, so only the one that it needs is made.
    if kind == "docx":
        from apps.worksheets.grid.unpacking.word import read_tables

        return read_tables(data, limits)
    from apps.worksheets.grid.unpacking.workbook import read_sheets

    return read_sheets(kind, data, limits)


def main() -> None:
    kind, limits = sys.argv[1], json.loads(sys.argv[2])
    if sys.platform == "linux":
        import resource

        with contextlib.suppress(ValueError):  # already under a lower cap
            resource.setrlimit(resource.RLIMIT_AS, (limits["memory"], limits["memory"]))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        answer: dict[str, Any] = {"sheets": unpack(kind, sys.stdin.buffer.read(), limits)}
    except MemoryError:
        answer = {"refused": ["memory"]}
    except Refused as refusal:
        answer = {"refused": refusal.args}
    sys.stdout.write(json.dumps(answer))


if __name__ == "__main__":
    main()
