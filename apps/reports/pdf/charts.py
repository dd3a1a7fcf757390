"""The summary's charts. Shapes differ as well as colours, for a black-and-white copy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.core.figures import format_number
from apps.library.risk_models.base import WordedModel
from apps.reports.content.summary import PRIORITIES
from apps.reports.palette import DANGER, INK, MUTED, RULE, SUCCESS
from apps.reports.pdf.text import shortened, width_of, write
from apps.results.charts import Axis
from apps.results.wording import PRIORITY_LABELS

ROW = 15
SIZE = 7.5
_PLANNED, _UNRATED = "#8fbcc5", "#e3e7ea"


@dataclass(frozen=True)
class Point:
    label: str
    score: float
    urgent: bool
    after: float | None = None
    urgent_after: bool = False


def height_of(rows: int) -> float:
    return rows * ROW + 66


def dot_chart(
    canvas: Any, title: str, points: Sequence[Point], model: WordedModel, width: float, top: float
) -> None:
    """Each failure mode's score against the threshold, and where its action has moved it."""
    values = [x for point in points for x in (point.score, point.after) if x is not None]
    threshold, low_is_urgent = model.threshold or 0, model.rules.low_is_urgent
    label = (
        _("%(score)s: lower is more urgent")
        if low_is_urgent
        else _("%(score)s: higher is more urgent")
    )
    axis = Axis.covering(label % {"score": model.score_name}, [*values, threshold])
    left, right = width * 0.56, width - 10
    first = top - 36
    bottom = first - (len(points) - 0.4) * ROW

    def x(value: float) -> float:
        return axis.place(value, left, right)

    write(canvas, 0, top - 11, title, 10.5, bold=True)
    canvas.setLineWidth(0.4)
    canvas.setStrokeColor(RULE)
    for value, label in axis.ticks:
        canvas.line(x(value), bottom, x(value), first + ROW / 2)
        write(canvas, x(value), bottom - 10, label, SIZE, MUTED, anchor=0.5)
    write(canvas, (left + right) / 2, bottom - 22, axis.label, SIZE, MUTED, anchor=0.5)
    for index, point in enumerate(points):
        y = first - index * ROW
        write(canvas, 0, y - 2.6, shortened(point.label, left - 46, SIZE), SIZE)
        write(canvas, left - 10, y - 2.6, model.format_score(point.score), SIZE, MUTED, anchor=1)
        canvas.setStrokeColor(RULE)
        canvas.setLineWidth(0.25)
        canvas.line(left, y, right, y)
        if point.after is not None:
            canvas.setStrokeColor(
                SUCCESS if (point.after > point.score) == low_is_urgent else DANGER
            )
            canvas.setLineWidth(1.2)
            canvas.line(x(point.score), y, x(point.after), y)
            _mark(canvas, x(point.after), y, "urgent_after" if point.urgent_after else "after")
        _mark(canvas, x(point.score), y, "act_now" if point.urgent else "planned")

    canvas.setStrokeColor(DANGER)
    canvas.setLineWidth(0.9)
    canvas.setDash(3, 2)
    canvas.line(x(threshold), bottom, x(threshold), first + ROW / 2 + 3)
    canvas.setDash()
    label = _("Threshold %(value)s") % {"value": format_number(threshold)}
    write(canvas, x(threshold), first + 14, label, SIZE, DANGER, anchor=axis.place(threshold, 0, 1))
    legend = {key: str(PRIORITY_LABELS[key]) for key in ("act_now", "planned")}
    afters = {point.urgent_after for point in points if point.after is not None}
    if False in afters:
        legend["after"] = _("After the action")
    if True in afters:
        legend["urgent_after"] = _("“Act now” after the action")
    start = 4.0
    for shape, name in legend.items():
        _mark(canvas, start, bottom - 19.4, shape)
        write(canvas, start + 7, bottom - 22, name, SIZE, MUTED)
        start += width_of(name, SIZE) + 22


def _mark(canvas: Any, x: float, y: float, shape: str) -> None:
    if shape in ("act_now", "urgent_after"):
        path = canvas.beginPath()
        path.moveTo(x, y + 3.8)
        path.lineTo(x + 3.8, y - 3)
        path.lineTo(x - 3.8, y - 3)
        path.close()
        canvas.setLineWidth(1.2)
        canvas.setStrokeColor(DANGER)
        canvas.setFillColor(DANGER if shape == "act_now" else "#ffffff")
        canvas.drawPath(path, stroke=shape == "urgent_after", fill=1)
    else:
        canvas.setLineWidth(1.2)
        canvas.setStrokeColor(SUCCESS)
        canvas.setFillColor("#ffffff" if shape == "after" else "#4d93a1")
        canvas.circle(x, y, 3, stroke=shape == "after", fill=1)


def bar_chart(
    canvas: Any, title: str, bars: Sequence[tuple[str, list[int]]], width: float, top: float
) -> None:
    """One bar for each item, in a segment for each priority."""
    fills, left, first = (DANGER, _PLANNED, _UNRATED), width * 0.38, top - 36
    unit = (width - left) / max(sum(counts) for _item, counts in bars)
    write(canvas, 0, top - 11, title, 10.5, bold=True)
    for index, (item, counts) in enumerate(bars):
        x, y = left, first - index * ROW
        write(canvas, 0, y - 2.6, shortened(item, left - 6, SIZE), SIZE)
        for count, fill in zip(counts, fills, strict=True):
            if count:
                canvas.setFillColor(fill)
                canvas.rect(x, y - 5.5, count * unit, 11, stroke=0, fill=1)
                if width_of(str(count), SIZE) + 2 < count * unit:
                    ink = "#ffffff" if fill == DANGER else INK
                    write(canvas, x + count * unit / 2, y - 2.6, str(count), SIZE, ink, anchor=0.5)
            x += count * unit
    x, y = 0.0, first - len(bars) * ROW - 10
    for key, fill in zip(PRIORITIES, fills, strict=True):
        canvas.setFillColor(fill)
        canvas.rect(x, y - 1, 7, 7, stroke=0, fill=1)
        write(canvas, x + 10, y, str(PRIORITY_LABELS[key]), SIZE, MUTED)
        x += width_of(str(PRIORITY_LABELS[key]), SIZE) + 22
