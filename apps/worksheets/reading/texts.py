from collections import defaultdict

from apps.worksheets.grid.sheet import address
from apps.worksheets.reading.columns import Column
from apps.worksheets.reading.layout import Layout
from apps.worksheets.reading.notes import excerpt
from apps.worksheets.reading.values import is_error


class TextReader:
    """The text that a role's columns show in some rows."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.columns: dict[str, list[Column]] = defaultdict(list)
        for column in layout.columns:
            self.columns[column.role].append(column)
        self.labels = {c: excerpt(c.heading.text) or c.letter for c in self.columns["extra"]}

    def _shown(self, rows: list[int], column: Column) -> list[str]:
        shown = self.layout.sheet.shown
        texts = [text for at in rows if (text := shown(at, column.index))]
        return texts if self.layout.project else [text for text in texts if not is_error(text)]

    def joined(self, rows: list[int], role: str) -> str:
        if not (columns := self.columns[role]):
            return ""
        if len(rows) == len(columns) == 1:  # nearly always, and three times as fast
            text = self.layout.sheet.shown(rows[0], columns[0].index)
            return "" if is_error(text) and not self.layout.project else text
        return "\n".join(dict.fromkeys(text for c in columns for text in self._shown(rows, c)))

    def errors(self, at: int) -> dict[str, str]:
        """An empty text for each role whose cell shows an error, which is no "as above"."""
        row = self.layout.sheet.rows[at]
        broken = {index for index, text in row.items() if is_error(text)}
        return {c.role: "" for c in self.layout.columns if c.index in broken} if broken else {}

    def extras(self, rows: list[int]) -> list[str]:
        """Columns with no role of their own, as "Header: text"."""
        return [
            f"{label}: {text}"
            for column, label in self.labels.items()
            for text in dict.fromkeys(self._shown(rows, column))
        ]

    def address(self, at: int, role: str) -> str:
        columns = self.columns[role] or self.layout.columns
        return address(at, columns[0].index)
