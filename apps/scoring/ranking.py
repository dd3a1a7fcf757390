"""Ranks and thresholds. Scores run along the last axis; NaN is "no score"."""

from collections.abc import Sequence

import numpy as np

from apps.scoring.inputs import Bools, Floats, Ints

TOLERANCE = 1e-9
UNRANKED = 0


def act_now(scores: Floats, threshold: float) -> Bools:
    """At or under the threshold. Rounding error alone must not make a hazard wait."""
    return scores <= threshold + TOLERANCE


def competition_ranks(scores: Floats, *, low_is_urgent: bool = True) -> Ints:
    """1, 1, 3 ranks with the most urgent first, and UNRANKED where there is no score."""
    keys = scores if low_is_urgent else -scores
    order = keys.argsort(axis=-1)
    ordered = np.take_along_axis(keys, order, axis=-1)
    starts_group = np.ones(keys.shape, dtype=bool)
    np.greater(np.diff(ordered, axis=-1), TOLERANCE, out=starts_group[..., 1:])
    places = starts_group * np.arange(1, keys.shape[-1] + 1, dtype=np.int32)
    np.maximum.accumulate(places, axis=-1, out=places)
    ranks = np.empty_like(places)
    np.put_along_axis(ranks, order, places, axis=-1)
    ranks[np.isnan(keys)] = UNRANKED
    return ranks


def ranks_by_keys(keys: Sequence[Floats]) -> Ints:
    """Competition ranks by the first key, then by the next among equals. Low is urgent."""
    ranks = competition_ranks(keys[0])
    for key in keys[1:]:
        combined = ranks * (key.shape[-1] + 1.0) + competition_ranks(key)
        ranks = competition_ranks(np.where(ranks == UNRANKED, np.nan, combined))
    return ranks


def average_ranks(scores: Floats) -> Floats:
    """1.5, 1.5, 3 ranks with the lowest score first, and NaN where there is no score."""
    missing = np.isnan(scores)
    scored = (~missing).sum(axis=-1, keepdims=True)
    first = competition_ranks(scores)
    last = scored + 1 - competition_ranks(scores, low_is_urgent=False)
    return np.where(missing, np.nan, (first + last) / 2)
