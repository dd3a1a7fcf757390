"""Fine-Kinney and the risk matrix: the product of the team's levels, cut into bands."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from math import prod
from typing import ClassVar

import numpy as np

from apps.scoring.inputs import MISSING, Bools, Floats, Ints, Settings
from apps.scoring.methods import BURDEN
from apps.scoring.panel import Panel
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.base import Assessment, RiskModel
from apps.scoring.scales import Band, Factor


class ProductModel(RiskModel):
    has_own_levels = True
    methods = (BURDEN,)
    usual_levels: ClassVar[Mapping[str, Sequence[float]]]
    usual_bands: ClassVar[Sequence[Band]]
    levels_apart: ClassVar[int]
    """Two answers this many levels apart dispute the failure mode."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings)
        self.bands = settings.own.bands or self.default_bands()

    def default_bands(self) -> Sequence[Band]:
        return self.usual_bands

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        own = {factor.key: factor for factor in self.settings.own.factors}
        return tuple(
            own.get(key) or Factor.of(key, self.usual_levels[key]) for key in self.factor_keys
        )

    @property
    def dispute_gap(self) -> float:
        return self.levels_apart

    def spread(self, ratings: Ints) -> Floats:
        """In levels, whose values lie unevenly far apart."""
        given = np.where(ratings == MISSING, np.nan, ratings)
        return np.fmax.reduce(given, initial=np.nan) - np.fmin.reduce(given, initial=np.nan)

    def team_values(self, panel: Panel) -> Floats:
        """The weighted median: the worst level that half of the weight gave, or went beyond."""
        ratings, shares = np.moveaxis(panel.ratings, -1, 0), panel.shares
        medians = [
            sum(
                np.einsum("...mr,...mr->...r", shares, given >= level) >= 0.5 - TOLERANCE
                for level in range(1, len(factor.levels) + 1)
            )
            for factor, given in zip(self.factors, ratings, strict=True)
        ]
        return self.values_of(np.stack(medians, axis=-1))

    def assess(self, panel: Panel) -> Assessment:
        values = panel.team_values
        scores = values.prod(axis=-1).round(9)  # 0.2 × 10 × 100 is 200, not a hair more
        return self.banded(scores, self.band_of(scores), values[..., self.severity])

    def band_of(self, scores: Floats) -> Ints:
        cuts = [band.lowest for band in self.bands[:-1]]
        return (~self.reaches(scores[..., None], np.array(cuts))).sum(axis=-1)

    def reaches(self, scores: Floats, cuts: Floats) -> Bools:
        return scores >= cuts - TOLERANCE

    def overlooked(self, panel: Panel, found: Assessment) -> Bools:
        """Action priority needs other factors."""
        return np.zeros_like(found.act_now)


def _bands(*cuts: float) -> tuple[Band, ...]:
    keys = ("very_high", "high", "medium", "low", "very_low")
    pairs = zip(keys, (*cuts, 0), strict=True)
    return tuple(Band(key, key in keys[:2], lowest) for key, lowest in pairs)


class FineKinney(ProductModel):
    key = score_key = "fine_kinney"
    usual_levels = {
        "O": (0.1, 0.2, 0.5, 1, 3, 6, 10),
        "F": (0.5, 1, 2, 3, 6, 10),
        "S": (1, 3, 7, 15, 40, 100),
    }
    factor_keys = tuple(usual_levels)
    usual_bands = _bands(400, 200, 70, 20)
    levels_apart = 3

    @property
    def flag_from(self) -> float:
        return self.settings.own.flag_from or 15

    def reaches(self, scores: Floats, cuts: Floats) -> Bools:
        if self.settings.on_boundary == "lower":
            return scores > cuts + TOLERANCE
        return super().reaches(scores, cuts)


class Matrix(ProductModel):
    key = score_key = "matrix"
    usual_levels = {"O": range(1, 6), "S": range(1, 6)}
    factor_keys = tuple(usual_levels)
    usual_bands = _bands(25, 15, 8, 2)
    levels_apart = 2

    def default_bands(self) -> Sequence[Band]:
        """On other levels, the cuts are stretched in proportion to the greatest product."""
        greatest, usual = prod(each.levels[-1].value for each in self.factors), self.usual_bands
        return [
            replace(band, lowest=round(band.lowest * greatest / usual[0].lowest, 9))
            for band in usual
        ]

    @property
    def flag_from(self) -> float:
        return self.settings.own.flag_from or self.factors[self.severity].levels[-1].value
