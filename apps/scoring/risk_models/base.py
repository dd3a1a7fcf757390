"""What a risk model is: factors with their own levels, a deciding score, and bands."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from apps.scoring.inputs import Bools, Floats, Ints, Settings
from apps.scoring.methods import BURDEN, METHODS
from apps.scoring.methods.action_priority import LETTERS, priority_classes
from apps.scoring.panel import Outcome, Panel, complete
from apps.scoring.ranking import TOLERANCE, ranks_by_keys
from apps.scoring.scales import FACTORS, SEVERITY, Band, Factor

NO_BAND = -1

EarlierRatings = Iterable[tuple[Sequence[int], Ints]]
"""Some columns, each time with the whole table of ratings as it stood in their day."""


@dataclass(frozen=True, eq=False)
class Assessment:
    """What a model makes of some ratings. Each array is (..., columns)."""

    scores: Floats
    """NaN where nobody has rated."""
    bands: Ints
    """Places among the model's bands, or NO_BAND."""
    act_now: Bools
    keys: tuple[Floats, ...]
    """What the ranks go by, each with the most urgent lowest."""
    tie_breaks: tuple[Floats, ...] = ()
    """These order equal ranks in the order of work."""
    figures: Mapping[str, Outcome] = field(default_factory=dict)
    """By method: what the score is made of."""

    @cached_property
    def ranks(self) -> Ints:
        return ranks_by_keys(self.keys)

    @cached_property
    def places(self) -> Ints:
        """From 1, in the order of work. What ties keeps its order, and the unrated come last."""
        ranks = ranks_by_keys([*self.keys, *self.tie_breaks])
        return np.lexsort((ranks, self.bands == NO_BAND)).argsort() + 1


class RiskModel(ABC):
    """One project's way to judge a risk. The defaults suit one on the project's rating scale."""

    key: ClassVar[str]
    score_key: ClassVar[str]
    """The method whose score decides, or else a name of the model's own."""
    factor_keys: ClassVar[tuple[str, ...]] = FACTORS
    has_own_levels: ClassVar[bool] = False
    """If not, it takes the project's rating scale, and shares its ratings with all such models."""
    low_is_urgent: ClassVar[bool] = False
    letters: ClassVar[str] = ""
    """If its scores are classes: the letter of 0, of 1 and so on."""
    methods: ClassVar[Collection[str]] = METHODS.keys()
    """Those that apply. The others give no score."""
    bands: Sequence[Band] = (Band("act_now", act_now=True), Band("planned"))
    """The worst first."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    @abstractmethod
    def assess(self, panel: Panel) -> Assessment:
        """It keeps the panel's leading batch axes."""

    def assess_others(
        self, panel: Panel, ratings: Ints, rows: Ints, earlier: EarlierRatings = ()
    ) -> Assessment:
        """Of other ratings of `rows`, such as those after actions: (members, columns, factors)."""
        return self.assess(replace(panel, ratings=ratings, counts=complete(ratings)))

    @cached_property
    def factors(self) -> tuple[Factor, ...]:
        return tuple(Factor(key, self.settings.rating_scale.levels) for key in self.factor_keys)

    @property
    def severity(self) -> int:
        """Its place among the factors."""
        return self.factor_keys.index(FACTORS[SEVERITY])

    @property
    def weighs_factors(self) -> bool:
        return any(METHODS[key].weights for key in self.methods)

    @property
    def has_other_rankings(self) -> bool:
        """Other methods can rank its ratings, for a comparison."""
        return any(key != BURDEN for key in self.methods)

    @property
    def reads_own_weights(self) -> bool:
        """Its deciding score, and not only the methods beside it, takes each member's weights."""
        return self.score_key in METHODS and bool(METHODS[self.score_key].weights)

    @property
    def flag_from(self) -> float:
        """One severity value this high flags the failure mode."""
        return self.settings.rating_scale.flag_from

    @property
    def dispute_gap(self) -> float:
        """Answers with this `spread` dispute the failure mode."""
        return self.settings.rating_scale.dispute_gap

    def values_of(self, ratings: Ints, missing: float = np.nan) -> Floats:
        """Positions to values, along a last axis of factors."""
        width = max(len(factor.levels) for factor in self.factors) + 1
        table = np.full((len(self.factors), width), missing, dtype=float)
        for own, factor in zip(table, self.factors, strict=True):
            own[1 : len(factor.levels) + 1] = [level.value for level in factor.levels]
        if all(factor.levels == self.factors[0].levels for factor in self.factors):
            return table[0].take(ratings)  # several times as fast
        starts = np.arange(0, table.size, width, dtype=np.int16)
        return table.take(np.add(ratings, starts, dtype=np.int16))

    def team_values(self, panel: Panel) -> Floats:
        """(..., rows, factors), NaN in unrated rows."""
        return panel.team_mean(self.values_of(panel.ratings, missing=1))

    def flagged(self, ratings: Ints) -> Bools:
        """(rows,): someone sees grave harm, whatever their weight or their other answers."""
        values = np.array([np.nan, *(each.value for each in self.factors[self.severity].levels)])
        return np.asarray((values.take(ratings[..., self.severity]) >= self.flag_from).any(axis=0))

    def spread(self, ratings: Ints) -> Floats:
        """(rows, factors): the highest value given less the lowest; NaN where none was."""
        values = self.values_of(ratings)
        return np.fmax.reduce(values, initial=np.nan) - np.fmin.reduce(values, initial=np.nan)

    def disputed(self, ratings: Ints) -> Bools:
        """(rows,)"""
        return np.asarray((self.spread(ratings) >= self.dispute_gap - TOLERANCE).any(axis=-1))

    def overlooked(self, panel: Panel, found: Assessment) -> Bools:
        """The second opinion: action priority is high, yet this model does not say "act now"."""
        return (priority_classes(panel)[0] == LETTERS.index("H")) & ~found.act_now

    def member_scores(self, panel: Panel) -> Floats:
        """(members, rows): what each member's own ratings come to, for the team's agreement."""
        return self.values_of(panel.ratings, missing=1).prod(axis=-1)

    def banded(self, scores: Floats, bands: Ints, *keys: Floats) -> Assessment:
        """For `assess`. The ranks go by the score, and then by `keys`, the highest first."""
        bands = np.where(np.isnan(scores), NO_BAND, bands)
        act_now = np.array([*(band.act_now for band in self.bands), False]).take(bands)
        first = scores if self.low_is_urgent else -scores
        return Assessment(scores, bands, act_now, (first, *(-key for key in keys)))
