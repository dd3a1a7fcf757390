"""Grey relational analysis: how near a rating lies to the harmless one."""

import numpy as np

from apps.scoring.inputs import Bools, Floats
from apps.scoring.ranking import TOLERANCE


def coefficients(delta: Floats, delta_min: Floats, delta_max: Floats, zeta: float) -> Floats:
    """γ = (Δmin + ζ·Δmax) / (Δ + ζ·Δmax), and 1 where Δmax is 0."""
    spread = zeta * delta_max
    gamma = delta + spread
    with np.errstate(divide="ignore", invalid="ignore"):
        np.divide(delta_min + spread, gamma, out=gamma)
    flat = delta_max <= TOLERANCE
    return np.where(flat, 1.0, gamma) if flat.any() else gamma


def member_bounds(
    delta: Floats, counts: Bools, kind: str, top_value: float
) -> tuple[Floats, Floats]:
    """Each member's Δmin and Δmax, over the rows that the member counts for.

    `delta` is (members, rows, factors). Someone who joined too late to rate, and so has
    no bounds for rating after an action, borrows the team's widest.
    """
    members = len(delta)
    smallest, largest = np.zeros(members), np.full(members, top_value - 1.0)
    if kind != "scale" and counts.any():
        counted = np.broadcast_to(counts[..., None], delta.shape)
        smallest = delta.min(axis=(1, 2), where=counted, initial=np.inf)
        largest = delta.max(axis=(1, 2), where=counted, initial=-np.inf)
        silent = ~counts.any(axis=1)
        smallest[silent], largest[silent] = smallest.min(), largest.max()
    if kind == "published":
        return np.ones(members), np.maximum(largest, 1)
    return smallest, largest
