"""Weights from pairwise comparisons. A matrix is (n, n, 3): one triangle in each cell."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from math import comb

import numpy as np

from apps.scoring.inputs import Comparison, Floats
from apps.scoring.ranking import TOLERANCE
from apps.scoring.scales import COMPARISON_SCALES

CONSISTENCY_LIMIT = 0.10
RANDOM_INDEX = {3: 0.58, 4: 0.90, 5: 1.12, 6: 1.24, 7: 1.32, 8: 1.41, 9: 1.45, 10: 1.49}


@dataclass(frozen=True, eq=False)
class Judgement:
    """What one person's answers come to."""

    weights: Floats
    """Buckley weights in the order of the keys; equal while answers are missing."""
    matrix: Floats | None = None
    consistency_ratio: float | None = None
    at_odds: Comparison | None = None
    """The answer to look at again. Set only when the answers are inconsistent."""

    @property
    def complete(self) -> bool:
        return self.matrix is not None


def judge(keys: Sequence[str], comparisons: Sequence[Comparison], scale: str) -> Judgement:
    """Weigh `keys` by one person's answers. Answers about anything else are passed over."""
    index = {key: position for position, key in enumerate(keys)}
    answers = {
        frozenset((a, b)): (a, b, term)
        for a, b, term in comparisons
        if a != b and a in index and b in index
    }
    if not keys or len(answers) < comb(len(keys), 2):
        return Judgement(equal_weights(len(keys)))

    matrix = np.ones((len(keys), len(keys), 3))
    for a, b, term in answers.values():
        lower, middle, upper = COMPARISON_SCALES[scale][term]
        matrix[index[a], index[b]] = lower, middle, upper
        matrix[index[b], index[a]] = 1 / upper, 1 / middle, 1 / lower

    ratio = consistency_ratio(matrix[..., 1])
    at_odds = None
    if ratio > CONSISTENCY_LIMIT:
        first, second = _pair_most_at_odds(matrix[..., 1])
        at_odds = answers[frozenset((keys[first], keys[second]))]
    return Judgement(buckley(matrix), matrix, ratio, at_odds)


def equal_weights(count: int) -> Floats:
    return np.full(count, 1 / max(count, 1))


def normalise(weights: Floats) -> Floats:
    """Scale to sum 1. Weights that are all zero become equal."""
    largest = weights.max(initial=0)
    if largest <= 0:
        return equal_weights(len(weights))
    scaled = weights / largest  # first, so that huge weights cannot overflow the sum
    return scaled / scaled.sum()


def buckley(matrix: Floats) -> Floats:
    return normalise(buckley_triangles(matrix)[1].sum(axis=1))


def buckley_triangles(matrix: Floats) -> tuple[Floats, Floats]:
    """Each row's geometric mean, and the fuzzy weight that it gives. Both are (n, 3)."""
    row_means = np.exp(np.log(matrix).mean(axis=1))
    return row_means, row_means / row_means.sum(axis=0)[::-1]


def chang(matrix: Floats) -> Floats:
    """Extent analysis. It gives weight 0 to whatever another clearly outweighs."""
    return normalise(chang_extents(matrix)[1])


def chang_extents(matrix: Floats) -> tuple[Floats, Floats]:
    """Each row's extent S, (n, 3), and the least possibility that it exceeds another, (n,)."""
    row_sums = matrix.sum(axis=1)
    extents = row_sums / row_sums.sum(axis=0)[::-1]
    return extents, np.array([min(_possibility(a, b) for b in extents) for a in extents])


def _possibility(a: Floats, b: Floats) -> float:
    """V(a ≥ b) for two triangles."""
    if a[1] >= b[1] - TOLERANCE:
        return 1.0
    if b[0] >= a[2] - TOLERANCE:
        return 0.0
    return (b[0] - a[2]) / ((a[1] - a[2]) - (b[1] - b[0]))


def crisp_ahp(middles: Floats) -> Floats:
    return _principal(middles)[1]


def consistency_ratio(middles: Floats) -> float:
    size = len(middles)
    if size < min(RANDOM_INDEX):
        return 0.0
    random_index = RANDOM_INDEX[min(size, max(RANDOM_INDEX))]
    return max((_principal(middles)[0] - size) / (size - 1) / random_index, 0.0)


def _principal(middles: Floats) -> tuple[float, Floats]:
    values, vectors = np.linalg.eig(middles)
    largest = values.real.argmax()
    return float(values[largest].real), normalise(np.abs(vectors[:, largest].real))


def _pair_most_at_odds(middles: Floats) -> tuple[int, int]:
    """The pair whose answer is farthest from the ratio of the resulting weights.

    Three answers are always equally far. Then the one whose direction the others
    overrule most is taken.
    """
    log_weights = np.log(crisp_ahp(middles))
    said, implied = np.log(middles), log_weights[:, None] - log_weights
    distance, overruled = np.abs(said - implied).round(9), (-said * implied).round(9)
    pairs = combinations(range(len(middles)), 2)
    return max(pairs, key=lambda pair: (distance[pair], overruled[pair]))


def pool_mean(matrices: Floats, shares: Floats) -> Floats:
    """The cell-by-cell weighted mean of (people, n, n, 3) matrices."""
    return np.tensordot(shares, matrices, axes=1)


def pool_envelope(matrices: Floats, shares: Floats) -> Floats:
    """Each cell's least l, mean m and greatest u."""
    pooled = pool_mean(matrices, shares)
    pooled[..., 0] = matrices[..., 0].min(axis=0)
    pooled[..., 2] = matrices[..., 2].max(axis=0)
    return pooled


def pool_geometric(matrices: Floats, shares: Floats) -> Floats:
    """The weighted geometric mean of the middle values, (n, n)."""
    return np.exp(pool_mean(np.log(matrices[..., 1]), shares))
