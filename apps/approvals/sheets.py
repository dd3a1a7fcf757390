"""One side of a comparison, which tells whether a row differs with as little parsing as it can."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from apps.approvals.snapshots import Snapshot
from apps.results.stored_rows import Lines
from apps.results.wording import band_name


@dataclass(slots=True)
class Line:
    """A failure mode of the study."""

    rows: Sequence[Any]
    place: int
    text: str
    """As it was frozen. Empty if the study is parsed already."""

    @property
    def row(self) -> Any:
        return self.rows[self.place]

    def is_like(self, other: "Line") -> bool:
        return bool(self.text and self.text == other.text) or self.row == other.row


class Sheet:
    def __init__(self, side: Snapshot) -> None:
        rows, self.results = side.study["failure_modes"], side.result["failure_modes"]
        texts = rows.texts if isinstance(rows, Lines) else [""] * len(rows)
        self.lines = [Line(rows, place, text) for place, text in enumerate(texts)]
        self.figures = list(side.model.figures)
        self.bands = {key: band_name(key, side.model) for key in (None, *side.model.bands)}

    def shows_other_scores(self, place: int, other: "Sheet", other_place: int) -> bool:
        """As far as a reader can tell them apart."""
        if isinstance(self.results, Lines) and isinstance(other.results, Lines):
            if self.results.texts[place] == other.results.texts[other_place]:
                if (self.figures, self.bands) == (other.figures, other.bands):
                    return False
            else:
                scores = self.results.score(place), other.results.score(other_place)
                if None not in scores and _rounded(scores[0]) != _rounded(scores[1]):
                    return True
        ours, theirs = self._shown(place), other._shown(other_place)
        return len(ours) != len(theirs) or any(
            one != two and _rounded(one) != _rounded(two)
            for one, two in zip(ours, theirs, strict=True)
        )

    def _shown(self, place: int) -> list[Any]:
        results = self.results
        row = results.glance(place) if isinstance(results, Lines) else results[place]
        today = row["today"]
        shown = [row["risk"]["score"], *map(row["scores"].get, self.figures), row["flagged"]]
        shown += [row["overlooked"], self.bands[today["band"]], today["score"], today["priority"]]
        shown += [each["lapsed"] for each in row["acceptances"]]
        for action in row["actions"]:
            shown.append(action["burden"])
            if (after := action.get("after")) and after["score"] is not None:
                shown += [after["score"], *after["figures"].values()]
        return shown


def _rounded(value: Any) -> Any:
    return round(value, 4) if isinstance(value, float) else value
