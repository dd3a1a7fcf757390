from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _

from apps.results.comparison.ranks import FULL_RANKINGS, ComparedRow, MethodComparison
from apps.results.methods import METHOD_NAMES

_BUMP_DEPTH, _BUMP_LINES = 15, 20
_BUMP_TOP, _BUMP_STEP = 64, 26  # pixels


@dataclass(frozen=True)
class Stop:
    """Text, so that no locale puts a comma into the SVG."""

    x: str
    y: str
    label: str


@dataclass(frozen=True)
class Strand:
    row: ComparedRow
    stops: Sequence[Stop]
    followed: bool

    @property
    def legs(self) -> list[tuple[Stop, Stop]]:
        return list(pairwise(self.stops))


@dataclass(frozen=True)
class Bump:
    columns: Sequence[Stop]
    levels: Sequence[Stop]
    strands: Sequence[Strand]
    """The followed one is last, and so drawn on top."""
    rows: Sequence[ComparedRow]
    """Those drawn, in the order of work."""
    height: str


def bump_chart(comparison: MethodComparison, followed: ComparedRow) -> Bump:
    """The leaders' ranks across the methods. All ranks far down share one line at the foot."""
    rated = [row for row in comparison["failure_modes"] if row["best"]]
    depth = min(len(rated), _BUMP_DEPTH)
    rows = [row for row in rated if (row["best"] or 0) <= depth][:_BUMP_LINES]
    if followed not in rows:
        rows.append(followed)
    xs = [f"{10 + 82 * n / (len(FULL_RANKINGS) - 1):.2f}%" for n in range(len(FULL_RANKINGS))]

    def y(rank: int) -> str:
        return str(_BUMP_TOP + _BUMP_STEP * (rank - 1 if rank <= depth else depth + 1))

    def strand(row: ComparedRow) -> Strand:
        ranks = [row["ranks"][key] or len(rated) for key in FULL_RANKINGS]
        stops = [Stop(x, y(rank), str(rank)) for x, rank in zip(xs, ranks, strict=True)]
        return Strand(row, stops, row is followed)

    levels = [Stop("0", y(rank), str(rank)) for rank in range(1, depth + 1)]
    if len(rated) > depth:
        levels.append(Stop("0", y(depth + 1), _("Lower")))
    return Bump(
        # Every other name sits lower, which leaves each the width of two columns.
        columns=[
            Stop(x, "34" if n % 2 else "14", str(METHOD_NAMES[key]))
            for n, (x, key) in enumerate(zip(xs, FULL_RANKINGS, strict=True))
        ],
        levels=levels,
        strands=sorted(map(strand, rows), key=lambda drawn: drawn.followed),
        rows=rows,
        height=str(int(levels[-1].y) + _BUMP_STEP),
    )
