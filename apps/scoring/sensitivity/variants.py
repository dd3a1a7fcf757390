"""The same study with one thing changed. Each is scored afresh, as if it had been so."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from apps.scoring.inputs import Study
from apps.scoring.panel import complete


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
    rated = complete(study.counted_ratings)
    return np.flatnonzero(rated.any(axis=1) | scored.any(axis=1)).tolist()
