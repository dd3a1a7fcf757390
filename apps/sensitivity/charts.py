"""The charts of the analyses."""

from collections.abc import Sequence

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.library.risk_models.hybrid import SWEPT_NAMES
from apps.results.charts import Axis, Row, Series, dot_chart, line_chart
from apps.sensitivity.outcomes import Json

_INTERVALS = 15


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
