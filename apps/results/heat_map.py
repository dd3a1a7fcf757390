"""Probability against severity, with counts. Nothing here touches the database."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

import numpy as np

from apps.library.risk_models.base import FactorLevel, WordedBand, WordedFactor, WordedModel
from apps.results.schema import FailureModeResult, StudyResult
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.products import ProductModel

When = Literal["before", "today"]
"""Before is the latest round, as the ranking has it; today is the standing."""
Position = tuple[int, int]
"""Of a probability's level and a severity's, each from 1."""


@dataclass(frozen=True)
class Cell:
    key: str
    """Names it in an address."""
    probability: FactorLevel
    severity: FactorLevel
    rows: Sequence[FailureModeResult]
    band: WordedBand | None
    """The cell's own where the two factors decide it, or else the worst among its rows."""
    overlooked: int

    @property
    def count(self) -> int:
        return len(self.rows)


@dataclass(frozen=True)
class HeatMap:
    when: When
    probability: WordedFactor
    severity: WordedFactor
    lines: list[list[Cell]]
    """The highest probability first. In each line, severity rises."""
    cells_decide: bool
    """The two factors decide the band, so an empty cell has one too."""
    unplaced: int
    """The unrated, and those whose values after an action release 1.0 did not freeze."""


def heat_maps(document: StudyResult, model: WordedModel) -> list[HeatMap]:
    """Before and today, or today alone while nothing has been rated after an action."""
    moments: list[When] = ["before", "today"] if document["counts"]["rated_again"] else ["today"]
    return [heat_map(document["failure_modes"], model, when) for when in moments]


def heat_map(rows: Sequence[FailureModeResult], model: WordedModel, when: When) -> HeatMap:
    """With no rows, it is the model's empty grid."""
    probability, severity = _axes(model)
    position_of, cells_decide = _locator(model), _cells_decide(model)
    placed: dict[Position | None, list[FailureModeResult]] = defaultdict(list)
    for row in rows:
        placed[position_of(row["today"]["team"] if when == "today" else row["team"])].append(row)

    def cell(likely: FactorLevel, grave: FactorLevel) -> Cell:
        own = placed[likely.position, grave.position]
        keys = {(row["today"] if when == "today" else row["risk"])["band"] for row in own}
        band = next((each for each in model.bands.values() if each.key in keys), None)
        if cells_decide:
            band = _band_of(model, likely.value * grave.value)
        # The second opinion is of today's standing, which may have left this cell.
        standing = (row for row in own if when == "today" or not row["today"]["after_action"])
        key = f"{when}-{likely.position}-{grave.position}"
        return Cell(key, likely, grave, own, band, sum(row["overlooked"] for row in standing))

    lines = [[cell(one, other) for other in severity.levels] for one in probability.levels[::-1]]
    return HeatMap(when, probability, severity, lines, cells_decide, len(placed[None]))


def find_cell(maps: Sequence[HeatMap], key: str) -> Cell | None:
    cells = (cell for each in maps for line in each.lines for cell in line)
    return next((cell for cell in cells if cell.key == key), None)


def _axes(model: WordedModel) -> tuple[WordedFactor, WordedFactor]:
    return model.factors[0], model.factors[model.rules.severity]


def _cells_decide(model: WordedModel) -> bool:
    return isinstance(model.rules, ProductModel) and model.factors == _axes(model)


def _band_of(model: WordedModel, score: float) -> WordedBand:
    assert isinstance(model.rules, ProductModel)
    return list(model.bands.values())[int(model.rules.band_of(np.array(score)))]


def _locator(model: WordedModel) -> Callable[[Mapping[str, float | None]], Position | None]:
    """From the team's values to their cell. A mean goes to the nearest level, and half goes up."""
    down, across = _axes(model)
    down_halves, across_halves = (
        [(lower.value + upper.value) / 2 - TOLERANCE for lower, upper in pairwise(factor.levels)]
        for factor in (down, across)
    )

    def position_of(team: Mapping[str, float | None]) -> Position | None:
        likely, grave = team.get(down.key), team.get(across.key)
        if likely is None or grave is None:
            return None
        return bisect_right(down_halves, likely) + 1, bisect_right(across_halves, grave) + 1

    return position_of
