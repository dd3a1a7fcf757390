"""Finds ratings after the action that stand below the first ones, instead of beside them."""

from apps.worksheets.grid.sheet import Row
from apps.worksheets.reading.columns import Column
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.vocabulary import meaning, starts_with

_NEUTRAL = frozenset(("filler", "action", "measure", "rpn", "name", "status"))


def _stage(text: str) -> str:
    """Either "before" or "after", if the text says that and at most a date besides."""
    if not 0 < len(text) < 50:
        return ""
    said = meaning(text, forgiving=False)
    concepts = {entry.concept for entry in said.entries} - _NEUTRAL
    if not all(map(str.isdecimal, said.rest)):
        return ""
    if concepts == {"before"}:
        return "before"
    # Not every word for "after" will do: "Final" and "New" name steps and controls too.
    return "after" if concepts == {"after"} and starts_with(text, "again") else ""


def _holds_stages(column: Column) -> bool:
    texts = set(column.sample.values())
    return len(texts) < 5 and set(map(_stage, texts)) == {"before", "after"}


class Stages:
    """A heading marks the rows below it, as on VDA forms, or a column marks each row."""

    def __init__(self, layout: Layout) -> None:
        self.sheet = layout.sheet
        self.columns = [c.index for c in layout.having("extra", "status") if _holds_stages(c)]
        self.subjects = layout.indexes("name", "cause")
        self.seen: set[str] = set()
        self.heading = ""

    def is_rated_again(self, at: int, row: Row) -> bool:
        """Call it on each row in turn. A new failure mode or cause is never rated again."""
        if len(row) == 1 and (stage := _stage(*row.values())):
            self.heading = stage
            return False
        own = {row[index] for index in self.subjects if index in row}
        if not own <= self.seen:
            self.seen |= own
            self.heading = ""
            return False
        if self.columns:
            return any(_stage(self.sheet.shown(at, index)) == "after" for index in self.columns)
        return self.heading == "after"
