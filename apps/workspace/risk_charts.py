"""How a project's risk has fallen, from the ratings given after its actions."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from math import ceil

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.results.charts import Axis, Row, Series, dot_chart, line_chart
from apps.results.plan import Hazard, Plan

CHART_ROWS = 10
DATE_TICKS = 4


@dataclass(frozen=True)
class Moment:
    """How many were "act now" once the actions done by `day` had been rated. None is the start."""

    day: date | None
    urgent: int


@dataclass(frozen=True)
class RiskFall:
    moments: list[Moment]
    hazards: list[Hazard]
    """The most urgent of those rated again."""
    rated_again: int
    count_chart: SafeString
    score_chart: SafeString


def risk_fall(plan: Plan) -> RiskFall | None:
    rated = [hazard for hazard in plan.hazards if hazard.after]
    if plan.document is None or not rated:
        return None
    moments = _moments(rated, plan.document["counts"]["act_now"])
    top = rated[:CHART_ROWS]
    score_chart = _score_chart(top, plan.document["thresholds"]["rpn3"])
    return RiskFall(moments, top, len(rated), _count_chart(moments), score_chart)


def _moments(rated: list[Hazard], urgent_at_first: int) -> list[Moment]:
    change_on: Counter[date] = Counter()
    for hazard in rated:
        was_urgent = hazard.result is not None and hazard.result["priority"] == "act_now"
        for step in hazard.rated_steps:
            is_urgent = step.scores is not None and step.scores["priority_after"] == "act_now"
            change_on[step.action.done_on or date.min] += is_urgent - was_urgent
            was_urgent = is_urgent
    # An imported action may lack its date; its effect is counted from the first known one.
    if date.min in change_on:
        undated = change_on.pop(date.min)
        change_on[min(change_on, default=timezone.localdate())] += undated
    moments = [Moment(None, urgent_at_first)]
    for day in sorted(change_on):
        moments.append(Moment(day, moments[-1].urgent + change_on[day]))
    return moments


def _count_chart(moments: list[Moment]) -> SafeString:
    last = len(moments) - 1
    places = range(last, 0, -ceil(last / (DATE_TICKS - 1)))
    ticks = [(0.0, _("At first"))]
    ticks += [(place, date_format(moments[place].day or date.min, "j M y")) for place in places]
    label = _("Failure modes to act on now")
    counts = [moment.urgent for moment in moments]
    return line_chart(
        label,
        [Series(label, list(enumerate(counts)), "act_now")],
        Axis(_("Days on which actions were done"), -0.05 * last, 1.08 * last, ticks),
        Axis.covering(label, [0, *counts], whole=True),
        height=260,
    )


def _score_chart(hazards: list[Hazard], threshold: float) -> SafeString:
    rows = [
        Row(
            str(hazard.failure_mode),
            after["rpn3_after"],
            after["priority_after"],
            before=hazard.result["scores"]["rpn3"],
        )
        for hazard in hazards
        if hazard.result and (after := hazard.after) and after["rpn3_after"] is not None
    ]
    values = [value for row in rows for value in (row.value, row.before) if value is not None]
    axis = Axis.covering(_("RPN3 (lower is more urgent)"), [threshold, *values])
    return dot_chart(_("RPN3 before and after the actions"), rows, axis, threshold)
