"""The random part of the simulation: ratings that slip a level, and weights that wander."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from apps.scoring.inputs import MISSING, Floats, Ints
from apps.scoring.panel import Panel

# Numbers in one batch's largest array. That is enough to spread each batch's fixed work over
# several draws at 5,000 rows, while no numpy call keeps the server's other threads waiting.
BATCH_CELLS = 600_000
_DIE_FACES = 2**16
# A gamma draw for a very small weight can underflow to 0, which would silence its member.
_SMALLEST_DRAW = 1e-200


@dataclass(frozen=True)
class Noise:
    move_probability: float = 0.25
    """That a rating goes one level down, and again that it goes one up. At most 0.5."""
    concentration: float | None = 50.0
    """Of the Dirichlet around each weight vector. None leaves the weights alone."""
    shared_factor_weights: bool = False
    """The study sets `factor_weights`: one vector for everybody, so it is drawn once."""


def noisy_panels(
    panel: Panel, noise: Noise, seed: np.random.SeedSequence, draws: int
) -> Iterator[tuple[slice, Panel]]:
    """Batches of draws, each with its place among them. The batch size changes no draw."""
    for_weights, for_ratings = (np.random.default_rng(child) for child in seed.spawn(2))
    drawn = _with_drawn_weights(panel, noise, for_weights, draws)
    members, rows, factors = panel.ratings.shape
    cells = max(
        members * rows * (factors if noise.move_probability else 1),
        members * len(panel.actions.rows),
        rows * factors,
        1,
    )
    size = max(BATCH_CELLS // cells, 1)
    slip = _Slip(panel, noise.move_probability, for_ratings) if noise.move_probability else None
    for start in range(0, draws, size):
        batch = slice(start, min(start + size, draws))
        yield (
            batch,
            replace(
                panel,
                ratings=slip.draw(batch.stop - start) if slip else panel.ratings,
                member_weights=_part(drawn.member_weights, panel.member_weights, batch),
                factor_weights=_part(drawn.factor_weights, panel.factor_weights, batch),
                action_weights=_part(drawn.action_weights, panel.action_weights, batch),
                pooled_weights={
                    key: _part(weights, panel.pooled_weights[key], batch)
                    for key, weights in drawn.pooled_weights.items()
                },
            ),
        )


def _part(drawn: Floats, plain: Floats, batch: slice) -> Floats:
    return drawn[batch] if drawn.ndim > plain.ndim else plain


def _with_drawn_weights(panel: Panel, noise: Noise, rng: np.random.Generator, draws: int) -> Panel:
    concentration = noise.concentration
    if concentration is None:
        return panel

    def draw(weights: Floats) -> Floats:
        return dirichlet_around(weights, concentration, rng, draws)

    members, actions = draw(panel.member_weights), draw(panel.action_weights)
    if noise.shared_factor_weights:
        shared = draw(panel.factor_weights[0])
        own = np.repeat(shared[..., None, :], len(panel.member_weights), axis=-2)
        pooled = dict.fromkeys(panel.pooled_weights, shared)
    else:
        own = draw(panel.factor_weights)
        pooled = {key: draw(weights) for key, weights in sorted(panel.pooled_weights.items())}
    return replace(
        panel,
        member_weights=members,
        factor_weights=own,
        action_weights=actions,
        pooled_weights=pooled,
    )


def dirichlet_around(
    weights: Floats, concentration: float, rng: np.random.Generator, draws: int
) -> Floats:
    """(..., n) -> (draws, ..., n), with `weights` as the mean. A weight of 0 stays 0.

    Weights that leave no choice come back as they are, which spares the work on each draw.
    """
    positive = weights > 0
    if (positive.sum(axis=-1) <= 1).all():
        return weights
    drawn = rng.standard_gamma(concentration * weights, size=(draws, *weights.shape))
    np.maximum(drawn, positive * _SMALLEST_DRAW, out=drawn)
    return drawn / drawn.sum(axis=-1, keepdims=True)


class _Slip:
    """Moves each given rating by one roll of a 16-bit die. A gap stays a gap."""

    def __init__(self, panel: Panel, probability: float, rng: np.random.Generator) -> None:
        self.rng, self.agreed_rows = rng, panel.agreed_rows
        self.ratings = panel.ratings.astype(np.int8)
        self.faces = round(probability * _DIE_FACES)
        tops = [len(factor.levels) for factor in panel.model.factors]
        self.may_fall = self.ratings > 1
        self.may_rise = (self.ratings != MISSING) & (self.ratings < tops)

    def draw(self, draws: int) -> Ints:
        # Each draw takes whole 64-bit words, so it does not matter where a batch ends.
        words = self.rng.bit_generator.random_raw((draws, -(-self.ratings.size // 4)))
        rolls = words.astype("<u8", copy=False).view("<u2")[:, : self.ratings.size]
        shape = (draws, *self.ratings.shape)
        if self.agreed_rows.size:  # one rating, so one roll for all the members
            rolls = rolls.reshape(shape)
            rolls[:, :, self.agreed_rows] = rolls[:, :1, self.agreed_rows]
        falls = (rolls < self.faces).reshape(shape) & self.may_fall
        rises = (rolls >= _DIE_FACES - self.faces).reshape(shape) & self.may_rise
        return self.ratings + rises.view(np.int8) - falls.view(np.int8)
