"""How a project's risk has fallen, from the ratings given after its actions."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from math import ceil
from typing import cast

from django.utils import timezone
from django.utils.formats import date_format
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from apps.actions.hazards import Hazard
from apps.actions.plan import ActionPlan
from apps.library.risk_models.base import Score, WordedModel
from apps.results.charts import Axis, Row, Series, dot_chart, line_chart
from apps.results.schema import Priority

CHART_ROWS = 10
DATE_TICKS = 4


@dataclass(frozen=True)
class Moment:
    """How many were "act now" once the actions done by `day` had been rated. None is the start."""

    day: date | None
    urgent: int


@dataclass(frozen=True)
class Fall:
    """One failure mode's score just before its first action, and today."""

    name: str
    before: Score
    today: Score
    priority: Priority


@dataclass(frozen=True)
class RiskFall:
    moments: list[Moment]
    falls: list[Fall]
    """The most urgent of those rated again."""
    rated_again: int
    count_chart: SafeString
    score_chart: SafeString | None
    """Letters have no axis."""


def risk_fall(plan: ActionPlan, model: WordedModel) -> RiskFall | None:
    rated = [hazard for hazard in plan.hazards if hazard.rated_steps]
    if plan.document is None or not rated:
        return None
    moments = _moments(rated, plan.document["counts"]["act_now_today"])
    top = [fall for hazard in rated if (fall := _fall_of(hazard))][:CHART_ROWS]
    score_chart = None if model.rules.letters else _score_chart(top, model)
    return RiskFall(moments, top, len(rated), _count_chart(moments), score_chart)


def _fall_of(hazard: Hazard) -> Fall | None:
    first, today = hazard.rated_steps[0].scores, hazard.today
    if first is None or today is None or today["score"] is None:
        return None
    return Fall(
        str(hazard.failure_mode), first["before"]["score"], today["score"], today["priority"]
    )


def _moments(rated: list[Hazard], urgent_today: int) -> list[Moment]:
    change_on: Counter[date] = Counter()
    for hazard in rated:
        steps = [(step.action, step.scores) for step in hazard.rated_steps if step.scores]
        was_urgent, day = steps[0][1]["before"]["priority"] == "act_now", date.min
        for action, scores in steps:
            is_urgent = scores["priority_after"] == "act_now"
            day = max(day, action.done_on or date.min)
            change_on[day] += is_urgent - was_urgent
            was_urgent = is_urgent
        if hazard.is_urgent != was_urgent:  # a later round has judged it
            change_on[timezone.localdate()] += hazard.is_urgent - was_urgent
    # An imported action may lack its date; its effect is counted from the first known one.
    if date.min in change_on:
        undated = change_on.pop(date.min)
        change_on[min(change_on, default=timezone.localdate())] += undated
    moments = [Moment(None, urgent_today - sum(change_on.values()))]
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


def _score_chart(falls: list[Fall], model: WordedModel) -> SafeString:
    threshold = model.threshold
    rows = [
        Row(one.name, cast(float, one.today), one.priority, before=cast(float | None, one.before))
        for one in falls
    ]
    values = [threshold, *(value for row in rows for value in (row.value, row.before))]
    label, named = _("%(name)s (higher is more urgent)"), {"name": model.score_name}
    if model.rules.low_is_urgent:
        label = _("%(name)s (lower is more urgent)")
    axis = Axis.covering(label % named, [value for value in values if value is not None])
    return dot_chart(_("%(name)s before the actions, and today") % named, rows, axis, threshold)
