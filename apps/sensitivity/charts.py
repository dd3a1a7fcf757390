"""The charts of the comparison and of the analyses."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.results.charts import Axis, Row, Series, dot_chart, line_chart
from apps.results.methods import METHOD_NAMES
from apps.sensitivity.comparison import FULL_RANKINGS, ComparedRow, Comparison
from apps.sensitivity.outcomes import Json
from apps.sensitivity.wording import SWEPT_NAMES

_BUMP_DEPTH, _BUMP_LINES = 15, 20
_BUMP_TOP, _BUMP_STEP = 64, 26  # pixels
_INTERVALS = 15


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


def bump_chart(comparison: Comparison, followed: ComparedRow) -> Bump:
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


def sweep_ranks_chart(sweep: Json, tones: dict[str, str]) -> SafeString:
    values = [point["value"] for point in sweep["points"]]
    series = [
        Series(line["ref"], list(zip(values, line["ranks"], strict=True)), tones[line["ref"]])
        for line in sweep["lines"]
    ]
    ranks = [rank for line in sweep["lines"] for rank in line["ranks"]]
    title = _("%(setting)s: the ranks of the leading failure modes")
    return _sweep_chart(sweep, title, series, _rank_axis(ranks, first_on_top=True))


def sweep_count_chart(sweep: Json) -> SafeString:
    label = _("Failure modes to act on now")
    points = [(point["value"], point["act_now"]) for point in sweep["points"]]
    axis = Axis.covering(label, [0, *(count for _value, count in points)], whole=True)
    title = _("%(setting)s: the number of failure modes to act on now")
    return _sweep_chart(sweep, title, [Series(label, points, "act_now")], axis)


def _sweep_chart(sweep: Json, title: str, series: Sequence[Series], y_axis: Axis) -> SafeString:
    setting = str(SWEPT_NAMES[sweep["parameter"]])
    x_axis = Axis.covering(setting, [point["value"] for point in sweep["points"]])
    return line_chart(
        title % {"setting": setting}, series, x_axis, y_axis, current_x=sweep["current"]
    )


def interval_chart(rows: Sequence[Json]) -> SafeString:
    shown = [row for row in rows[:_INTERVALS] if row["rank"]]
    tracks = [
        Row(
            f"{row['ref']} {row['name']}",
            row["p50"],
            "act_now" if row["act_now"] else "planned",
            span=(row["p5"], row["p95"]),
        )
        for row in shown
    ]
    axis = _rank_axis([row["p95"] for row in shown], first_on_top=False)
    return dot_chart(_("The ranks that the leading failure modes take"), tracks, axis)


def _rank_axis(ranks: Sequence[int], *, first_on_top: bool) -> Axis:
    """It starts at 1, since there is no rank 0."""
    rounded = Axis.covering(_("Rank"), [1, *ranks], whole=True)
    ticks = [(1.0, "1"), *(tick for tick in rounded.ticks if tick[0] > 1)]
    start, end = (rounded.end, 1) if first_on_top else (1, rounded.end)
    return Axis(rounded.label, start, end, ticks)
