"""The same study with one thing changed. Each is scored afresh, as if it had been so."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from apps.scoring.inputs import Study
from apps.scoring.methods import METHODS
from apps.scoring.panel import complete

WEIGHTED_METHODS = tuple(key for key, method in METHODS.items() if method.weighted)

# Kutlu and Ekmekçioğlu's four cases.
PUBLISHED_SCENARIOS = (
    {"O": 0.2, "S": 0.6, "D": 0.2},
    {"O": 0.25, "S": 0.5, "D": 0.25},
    {"O": 0.3, "S": 0.4, "D": 0.3},
    {"O": 0.2, "S": 0.4, "D": 0.4},
)


def with_weights(study: Study, factor_weights: Mapping[str, float]) -> Study:
    return replace(study, settings=replace(study.settings, factor_weights=factor_weights))


def with_bounds(study: Study, grey_bounds: str) -> Study:
    return replace(study, settings=replace(study.settings, grey_bounds=grey_bounds))


def without_member(study: Study, member: int) -> Study:
    others = [index for index in range(len(study.members)) if index != member]
    actions = study.actions
    return replace(
        study,
        members=[study.members[index] for index in others],
        ratings=study.ratings[others],
        actions=replace(
            actions, scores=actions.scores[others], ratings_after=actions.ratings_after[others]
        ),
    )


def raters(study: Study) -> list[int]:
    """The members who count for some failure mode or action."""
    scored = ~np.isnan(study.actions.scores.sum(axis=-1))
    return np.flatnonzero(complete(study.ratings).any(axis=1) | scored.any(axis=1)).tolist()
