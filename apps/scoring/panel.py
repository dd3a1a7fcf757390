"""The arrays that every method works on.

A field whose shape starts with `...` may carry leading batch axes, which broadcast
against each other. To score many variants at once, `dataclasses.replace` those fields.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce, wraps
from operator import and_
from typing import TYPE_CHECKING

import numpy as np

from apps.scoring.grey import member_bounds
from apps.scoring.inputs import MISSING, Actions, Bools, Floats, Ints, Settings, Study
from apps.scoring.scales import RatingScale
from apps.scoring.team import TeamWeights

if TYPE_CHECKING:
    from apps.scoring.risk_models.base import RiskModel


@dataclass(frozen=True, eq=False)
class Outcome:
    scores: Floats
    """(..., rows), NaN where the method gives none."""
    tables: Mapping[str, Floats] = field(default_factory=dict)
    """The working, by name. Cells of members or rows that do not count mean nothing."""


@dataclass(frozen=True, eq=False)
class Panel:
    settings: Settings
    ratings: Ints
    """(..., members, rows, factors)"""
    counts: Bools
    """(members, rows): the member rated every factor."""
    agreed_rows: Ints
    """Those on which every member's rating is the one that the team agreed on."""
    member_weights: Floats
    """(..., members)"""
    factor_weights: Floats
    """(..., members, factors)"""
    action_weights: Floats
    """(..., members, action criteria)"""
    pooled_weights: Mapping[str, Floats]
    """Method key -> (..., factors)"""
    priorities: Floats
    """(..., rows), NaN outside the shortlist."""
    delta_min: Floats
    """(..., members)"""
    delta_max: Floats
    """(..., members)"""
    zeta: float
    rpn2_share: float
    actions: Actions
    outcomes: dict[str, Outcome] = field(default_factory=dict, init=False, repr=False)

    @property
    def model(self) -> "RiskModel":
        return self.settings.model

    @property
    def scale(self) -> RatingScale:
        """For the methods that take every factor on one scale."""
        return self.settings.rating_scale

    @cached_property
    def shares(self) -> Floats:
        """(..., members, rows): the member weights, renormalised over those who count."""
        return shares_of(self.member_weights, self.counts)

    @cached_property
    def rated(self) -> Bools:
        """(..., rows)"""
        return np.asarray(self.shares.any(axis=-2))

    @cached_property
    def team_values(self) -> Floats:
        """(..., rows, factors), NaN in unrated rows."""
        return self.model.team_values(self)

    @cached_property
    def team_triangles(self) -> tuple[Floats, ...]:
        """l, m and u, each (..., rows, factors), NaN in unrated rows."""
        corners = np.array([(0, 0, 0), *(level.triangle for level in self.scale.levels)], float)
        return tuple(self.team_mean(corner.take(self.ratings)) for corner in corners.T)

    def team_mean(self, values: Floats) -> Floats:
        mean = np.einsum("...mr,...mrf->...rf", self.shares, values)
        return np.where(self.rated[..., None], mean, np.nan)


def build_panel(study: Study, weights: TeamWeights) -> Panel:
    settings, ratings = study.settings, study.counted_ratings
    delta_min, delta_max = bounds_of(ratings, settings)
    return Panel(
        settings=settings,
        ratings=ratings,
        counts=complete(ratings),
        agreed_rows=np.array([each.row for each in study.history.agreed_today], dtype=np.intp),
        member_weights=weights.members.weights,
        factor_weights=weights.factors,
        action_weights=weights.actions,
        pooled_weights=weights.pooled,
        priorities=weights.priorities,
        delta_min=delta_min,
        delta_max=delta_max,
        zeta=settings.zeta,
        rpn2_share=settings.rpn2_share,
        actions=study.actions,
    )


def bounds_of(ratings: Ints, settings: Settings) -> tuple[Floats, Floats]:
    """Each member's Δmin and Δmax."""
    delta, top = settings.model.values_of(ratings, missing=1) - 1, settings.rating_scale.top_value
    return member_bounds(delta, complete(ratings), settings.grey_bounds, top)


def level_values(scale: RatingScale, missing: float = 1.0) -> Floats:
    """Values by level position. The default stand-in for a gap keeps sums finite."""
    return np.array([missing, *(level.value for level in scale.levels)], dtype=float)


def complete(ratings: Ints) -> Bools:
    return reduce(and_, np.moveaxis(ratings != MISSING, -1, 0))  # `all` is slow on a short axis


def shares_of(member_weights: Floats, counts: Bools) -> Floats:
    """(..., members, columns). A column in which nobody with weight counts is all zero."""
    shares = member_weights[..., None] * counts
    total = shares.sum(axis=-2, keepdims=True)
    shares /= np.where(total > 0, total, 1)
    return shares


def mean_over_members(shares: Floats, scores: Floats) -> Floats:
    """(..., members, columns) -> (..., columns), NaN where nobody counts."""
    mean = np.einsum("...mr,...mr->...r", shares, scores)
    return np.where(shares.any(axis=-2), mean, np.nan)


def weighted_sum(table: Floats, weights: Floats) -> Floats:
    """(..., rows, criteria) by (..., criteria) -> (..., rows)"""
    return (table @ weights[..., None])[..., 0]


def once_per_panel(method: Callable[[Panel], Outcome]) -> Callable[[Panel], Outcome]:
    """Keep the outcome on the panel, for a method that others build on."""

    @wraps(method)
    def remembered(panel: Panel) -> Outcome:
        if method.__name__ not in panel.outcomes:
            panel.outcomes[method.__name__] = method(panel)
        return panel.outcomes[method.__name__]

    return remembered
