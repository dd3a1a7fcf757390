"""Every score that a model of products can give, with its band."""

from dataclasses import dataclass
from itertools import product
from math import prod

import numpy as np

from apps.library.risk_models.base import FactorLevel, WordedBand, WordedFactor, WordedModel
from apps.scoring.risk_models.products import ProductModel


@dataclass(frozen=True)
class Grid:
    held: list[tuple[WordedFactor, FactorLevel]]
    """The levels of the factors that are on neither axis."""
    down: WordedFactor
    across: WordedFactor
    lines: list[tuple[FactorLevel, list[tuple[float, WordedBand]]]]
    """The highest level first."""


def grids_of(model: WordedModel) -> list[Grid]:
    """Probability against severity: one for a matrix, and one for each frequency otherwise."""
    rules, bands = model.rules, list(model.bands.values())
    if not isinstance(rules, ProductModel):
        return []
    down, across = model.factors[0], model.factors[rules.severity]
    others = [factor for factor in model.factors if factor not in (down, across)]

    def cell(*levels: FactorLevel) -> tuple[float, WordedBand]:
        score = round(prod(level.value for level in levels), 9)
        return score, bands[int(rules.band_of(np.array(score)))]

    return [
        Grid(
            list(zip(others, held, strict=True)),
            down,
            across,
            [(one, [cell(one, two, *held) for two in across.levels]) for one in down.levels[::-1]],
        )
        for held in product(*(factor.levels for factor in others))
    ]
