"""A small project, and its export as a table that a test can edit."""

import csv
import io

from apps.exchange.selectors import export_study
from apps.worksheets.selectors import export_worksheet, preview_merge
from apps.worksheets.services import merge_worksheet
from tests.worksheets.sheets import text_file


def _mode(ref, name, ayse, ben, *actions, **texts):
    ratings = {"A": dict(zip("SOD", ayse, strict=True)), "B": dict(zip("SOD", ben, strict=True))}
    return {"ref": ref, "name": name, "ratings": ratings, "actions": list(actions), **texts}


# files/export-1.0.csv is this study, exported by release 1.0.
STUDY = {
    "format": "fmea-study",
    "version": 1,
    "name": "Press shop",
    "members": [{"id": "A", "name": "Ayşe", "weight": 3}, {"id": "B", "name": "Ben", "weight": 1}],
    "failure_modes": [
        _mode(
            *("1", "Guard is open", (8, 3, 2), (7, 4, 1)),
            {"text": "Fit an interlock", "owner": "B", "due_on": "2027-03-04"}
            | {"status": "done", "done_on": "2026-01-10"},
            {"text": "Train the setters", "owner_name": "Cem"},
            cause="The hinge is worn, and nobody reports it",
            comments=[{"text": "Seen twice in May", "author": "A"}],
        ),
        _mode("2", "Rack tips", (9, 2, 5), (9, 3, 5), {"text": "Bolt it down"}, item="Store"),
        _mode("007", "Hose bursts", (4, 7, 6), (5, 7, 6), item="0042", effect="1e5"),
        _mode("1.1", "Oil on the floor", (5, 5, 2), (5, 6, 2), {"text": "Mop"}, {"text": "Seal"}),
        _mode("1.10", "Noise", (3, 9, 1), (4, 9, 1), {"text": "Muffs"}, {"text": "Enclose"}),
    ],
}


class Export:
    def __init__(self, user, project, content=None, **options):
        self.user, self.project = user, project
        content = content or export_worksheet(user, project.pk, "csv", **options).content
        self.header, *self.rows = csv.reader(io.StringIO(content.decode("utf-8-sig"), newline=""))

    def row(self, ref):
        return next(row for row in self.rows if row[0] == ref)

    def set(self, row, cells):
        row = self.row(row) if isinstance(row, str) else row
        for header, text in cells.items():
            row[self.header.index(header)] = text
        return row

    def add(self, cells):
        self.rows.append(self.set([""] * len(self.rows[0]), cells))

    @property
    def content(self):
        return text_file([self.header, *self.rows])

    def preview(self, **options):
        return preview_merge(self.user, self.project.pk, self.content, **options)

    def merge(self, **options):
        return merge_worksheet(self.user, self.project.pk, self.content, **options)

    def stored(self):
        """The project's failure modes, by ref."""
        modes = export_study(self.user, self.project.pk)["failure_modes"]
        return {mode["ref"]: mode for mode in modes}
