"""The summary's charts. Shapes differ as well as colours, for a black-and-white copy."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from apps.core.figures import format_number
from apps.library.risk_models.base import WordedModel
from apps.reports.content.bands import badge, moment_of, tone_of
from apps.reports.content.tables import Marked
from apps.reports.palette import DANGER, FILLS, INK, MUTED, RULE, SUCCESS, TONES, WHITE
from apps.reports.pdf.text import shortened, width_of, write
from apps.results.charts import Axis
from apps.results.heat_map import HeatMap

ROW = 15
SIZE = 7.5
_TALLEST_HEAT_MAP = 300


@dataclass(frozen=True)
class Point:
    label: str
    score: float
    urgent: bool
    after: float | None = None
    urgent_after: bool = False
    overlooked: bool = False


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
        if point.overlooked:
            _mark(canvas, x(point.score if point.after is None else point.after), y, "overlooked")

    canvas.setStrokeColor(DANGER)
    canvas.setLineWidth(0.9)
    canvas.setDash(3, 2)
    canvas.line(x(threshold), bottom, x(threshold), first + ROW / 2 + 3)
    canvas.setDash()
    label = _("Threshold %(value)s") % {"value": format_number(threshold)}
    write(canvas, x(threshold), first + 14, label, SIZE, DANGER, anchor=axis.place(threshold, 0, 1))
    legend = {key: str(band.name) for key, band in model.bands.items()}
    if any(point.overlooked for point in points):
        legend["overlooked"] = _("Overlooked")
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
    if shape == "overlooked":
        canvas.setFillColor(DANGER)
        canvas.rect(x - 4.2, y - 4.2, 8.4, 8.4, stroke=0, fill=1)
        write(canvas, x, y - 2.6, "!", SIZE, WHITE, bold=True, anchor=0.5)
    elif shape in ("act_now", "urgent_after"):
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
    canvas: Any,
    title: str,
    bars: Sequence[tuple[str, list[int]]],
    model: WordedModel,
    width: float,
    top: float,
) -> None:
    """One bar for each item, in a segment for each band and one for the unrated."""
    badges = [badge(key, model) for key in (*model.bands, None)]
    left, first = width * 0.38, top - 36
    unit = (width - left) / max(sum(counts) for _item, counts in bars)
    write(canvas, 0, top - 11, title, 10.5, bold=True)
    for index, (item, counts) in enumerate(bars):
        x, y = left, first - index * ROW
        write(canvas, 0, y - 2.6, shortened(item, left - 6, SIZE), SIZE)
        for count, each in zip(counts, badges, strict=True):
            if count:
                _box(canvas, (x, y - 5.5, count * unit, 11), each.tone, str(count))
            x += count * unit
    _legend(canvas, badges, width, first - len(bars) * ROW - 4)


def _box(canvas: Any, box: tuple[float, float, float, float], tone: str, text: str = "") -> None:
    """Outlined, since two pale fills are the same grey in a copy."""
    x, y, width, height = box
    canvas.setLineWidth(0.4)
    canvas.setStrokeColor(MUTED)
    canvas.setFillColor(FILLS.get(tone, WHITE))
    canvas.rect(*box, stroke=1, fill=1)
    if text and width_of(text, SIZE, bold=True) + 2 < width:
        ink = TONES[tone][0] if tone in FILLS else INK
        write(canvas, x + width / 2, y + height / 2 - 2.6, text, SIZE, ink, bold=True, anchor=0.5)


def _legend(canvas: Any, badges: Sequence[Marked], width: float, y: float) -> None:
    x = 0.0
    for each in badges:
        name = shortened(str(each.text), width / 3, SIZE)
        if x + width_of(name, SIZE) + 10 > width:
            x, y = 0, y - 11
        _box(canvas, (x, y - 1, 7, 7), each.tone)
        write(canvas, x + 10, y, name, SIZE, MUTED)
        x += width_of(name, SIZE) + 20


def _line_height(heat_map: HeatMap) -> float:
    return min(ROW, _TALLEST_HEAT_MAP / len(heat_map.lines))


def height_of_heat_map(heat_map: HeatMap) -> float:
    return len(heat_map.lines) * _line_height(heat_map) + 88


def heat_chart(
    canvas: Any, heat_map: HeatMap, model: WordedModel, width: float, top: float
) -> None:
    levels, tall = heat_map.severity.levels, _line_height(heat_map)
    left = max(width_of(heat_map.probability.name, SIZE), 40) + 8
    wide, y = (width - left) / len(levels), top - 30
    write(canvas, 0, top - 11, f"{_('Heat map')} · {moment_of(heat_map)}", 10.5, bold=True)
    write(canvas, left - 6, y + 3, heat_map.probability.name, SIZE, MUTED, anchor=1)
    for line in heat_map.lines:
        y -= tall
        label = shortened(line[0].probability.label, left - 6, SIZE)
        write(canvas, left - 6, y + tall / 2 - 2.6, label, SIZE, anchor=1)
        for index, cell in enumerate(line):
            x, tone = left + index * wide, tone_of(cell.band) if cell.band else "plain"
            _box(canvas, (x, y, wide, tall), tone, str(cell.count or ""))
            if cell.overlooked:
                _mark(canvas, x + wide - 5.5, y + tall / 2, "overlooked")
    for index, level in enumerate(levels):
        label = shortened(level.label, wide - 2, SIZE)
        write(canvas, left + (index + 0.5) * wide, y - 10, label, SIZE, anchor=0.5)
    write(canvas, (left + width) / 2, y - 21, heat_map.severity.name, SIZE, MUTED, anchor=0.5)
    _legend(canvas, [badge(key, model) for key in model.bands], width, y - 35)
