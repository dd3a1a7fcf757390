"""From the levels that a file writes (7, 0.5, "MH") to positions among a factor's levels."""

from operator import attrgetter
from typing import Any

from apps.exchange.studyfile.schema import Levels
from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.scoring.inputs import MISSING


class Positions:
    def __init__(self, model: WordedModel) -> None:
        self.by_factor = {factor.key: _spellings(factor) for factor in model.factors}
        self._tables, self._levels = list(self.by_factor.values()), attrgetter(*self.by_factor)

    def __call__(self, rating: Levels | None) -> tuple[int, ...]:
        """In the order of the model's factors, with MISSING for one that was not rated."""
        if rating is None:
            return (MISSING,) * len(self._tables)
        return tuple(map(dict.__getitem__, self._tables, self._levels(rating)))


def _spellings(factor: WordedFactor) -> dict[Any, int]:
    # 7.0 finds 7, as the two are one key to a dict.
    found: dict[Any, int] = {None: MISSING}
    for level in factor.levels:
        text = str(level.rating)
        found[text] = found[level.rating] = level.position
        for spelling in (text.lower(), text.upper(), text.title()):
            found.setdefault(spelling, level.position)
    return found
