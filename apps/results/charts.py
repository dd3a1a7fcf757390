"""Inline SVG charts.

Horizontal positions are percentages and vertical ones pixels, so a chart fills any width
while its text keeps its size. Every label is escaped. Put a table behind each chart.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.text import Truncator
from django.utils.translation import gettext as _

from apps.core.figures import format_number, format_score

_FONT_SIZE = 13
_ROW_HEIGHT = 40
_LABEL_LENGTH = 90
_AXIS_HEIGHT = 46


@dataclass(frozen=True)
class Axis:
    """`start` is drawn at the left or the bottom, and may be the greater end."""

    label: str
    start: float
    end: float
    ticks: Sequence[tuple[float, str]]

    @classmethod
    def covering(
        cls, label: str, values: Iterable[float], *, whole: bool = False, reverse: bool = False
    ) -> "Axis":
        """An axis with round ticks; `whole` keeps them to whole numbers."""
        known = list(values) or [0, 1]
        low, high = min(known), max(known)
        rough = max((high - low) / 5, 1 if whole else 1e-4) if high > low else 1 if whole else 0.1
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * size for size in (1, 2, 5, 10) if power * size >= rough * 0.999)
        first = math.floor(low / step + 1e-9)
        last = max(math.ceil(high / step - 1e-9), first + 1)
        places = max(0, -math.floor(math.log10(step)))
        ticks = [(n * step, format_score(n * step, places)) for n in range(first, last + 1)]
        ends = (last * step, first * step) if reverse else (first * step, last * step)
        return cls(label, *ends, ticks)

    def place(self, value: float, start: float, end: float) -> float:
        share = (value - self.start) / (self.end - self.start) if self.end != self.start else 0.5
        return start + share * (end - start)


@dataclass(frozen=True)
class Row:
    """`tone` is a colour class of the style guide, such as act_now or series-1."""

    label: str
    value: float
    tone: str = "series-1"
    before: float | None = None
    """Drawn hollow, and joined to the value."""
    span: tuple[float, float] | None = None
    """Drawn as a band behind the value."""


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[tuple[float, float]]
    tone: str = "series-1"
    joined: bool = True
    point_labels: Sequence[str] = ()
    """Shown on hover, in place of the series' label."""


def dot_chart(
    title: str, rows: Sequence[Row], axis: Axis, threshold: float | None = None
) -> SafeString:
    """One labelled track for each row. Pass the top rows only."""
    top, bottom = 22, 22 + len(rows) * _ROW_HEIGHT

    def x(value: float) -> str:
        return _percent(axis.place(value, 4, 96))

    def track(row: Row, y: int) -> Iterator[SafeString]:
        yield _tag("title", f"{row.label}: {format_score(row.value)}")
        yield _tag("text", Truncator(row.label).chars(_LABEL_LENGTH), x=0, y=y - 12)
        yield _line("gridline", "0", y, "100%", y)
        if row.span:
            start, end = (x(value) for value in row.span)
            yield _tag(
                "line", x1=start, y1=y, x2=end, y2=y, stroke="currentColor", stroke_width=12,
                stroke_opacity=0.35, stroke_linecap="round",
            )  # fmt: skip
        if row.before is not None:
            yield _line("line", x(row.before), y, x(row.value), y)
            yield _tag("circle", class_="line", cx=x(row.before), cy=y, r=5)
        yield _dot(x(row.value), y, row.tone)

    parts = [
        _tag("g", _join(track(row, top + index * _ROW_HEIGHT + 26)), class_=row.tone)
        for index, row in enumerate(rows)
    ]
    parts += _x_axis(axis, 4, 96, bottom)
    if threshold is not None:
        parts.append(_line("threshold", x(threshold), top - 4, x(threshold), bottom))
        anchor = "end" if axis.place(threshold, 0, 1) > 0.5 else "start"
        parts.append(_note(_threshold_label(threshold), x(threshold), 13, anchor))
    return _svg(title, bottom + _AXIS_HEIGHT, parts)


def line_chart(
    title: str,
    series: Sequence[Series],
    x_axis: Axis,
    y_axis: Axis,
    *,
    threshold: float | None = None,
    current_x: float | None = None,
    height: int = 300,
) -> SafeString:
    """Lines or scattered points. `threshold` is a y value; `current_x` marks today's setting."""
    left, right, top, bottom = 9, 96, 42, height - _AXIS_HEIGHT

    def x(value: float) -> str:
        return _percent(x_axis.place(value, left, right))

    def y(value: float) -> float:
        return round(y_axis.place(value, bottom, top), 1)

    def draw(one: Series) -> Iterator[SafeString]:
        yield _tag("title", one.label)
        points = [(x(a), y(b)) for a, b in one.points]
        if one.joined:
            for start, end in pairwise(points):
                yield _line("line", *start, *end)
        if not one.joined or len(points) <= 12:
            labels = one.point_labels or [""] * len(points)
            for point, label in zip(points, labels, strict=True):
                yield _dot(*point, one.tone, label)

    parts = [_note(y_axis.label, "0", 13, "start")]
    for value, label in y_axis.ticks:
        parts.append(_line("gridline", "0", y(value), _percent(right), y(value)))
        parts.append(_note(label, "0", y(value) - 4, "start"))
    parts += _x_axis(x_axis, left, right, bottom)
    if current_x is not None:
        parts.append(_line("axis", x(current_x), top - 4, x(current_x), bottom))
        parts.append(_note(_("Now"), x(current_x), top - 8, "middle"))
    if threshold is not None:
        parts.append(
            _line("threshold", _percent(left), y(threshold), _percent(right), y(threshold))
        )
        parts.append(_note(_threshold_label(threshold), _percent(left), y(threshold) - 6, "start"))
    parts += [_tag("g", _join(draw(one)), class_=one.tone) for one in series]
    return _svg(title, height, parts)


def _x_axis(axis: Axis, left: float, right: float, y: float) -> list[SafeString]:
    parts = [_line("axis", "0", y, _percent(right), y)]
    for value, label in axis.ticks:
        x = _percent(axis.place(value, left, right))
        parts += [_line("axis", x, y, x, y + 5), _note(label, x, y + 19, "middle")]
    return [*parts, _note(axis.label, "50%", y + 39, "middle")]


def _threshold_label(threshold: float) -> str:
    return _("Threshold %(value)s") % {"value": format_number(threshold)}


def _dot(x: str, y: float, tone: str, label: str = "") -> SafeString:
    """An urgent point is a triangle, as on its badge, so that colour is not the only mark."""
    title = _tag("title", label) if label else ""
    if tone != "act_now":
        return _tag("circle", title, class_="mark", cx=x, cy=y, r=4.5)
    triangle = _tag("path", title, class_="mark", d="M0-6 6 5H-6z")
    return _tag("svg", triangle, x=x, y=y, overflow="visible")


def _line(style: str, x1: str, y1: float, x2: str, y2: float) -> SafeString:
    return _tag("line", class_=style, x1=x1, y1=y1, x2=x2, y2=y2)


def _note(text: str, x: str, y: float, anchor: str) -> SafeString:
    return _tag("text", text, class_="tick", x=x, y=round(y, 1), text_anchor=anchor)


def _svg(title: str, height: float, parts: Iterable[SafeString]) -> SafeString:
    return _tag(
        "svg", _join(parts), class_="chart", role="img", aria_label=title, width="100%",
        height=height, font_size=_FONT_SIZE,
    )  # fmt: skip


def _percent(value: float) -> str:
    return f"{value:.2f}%"


def _join(parts: Iterable[SafeString]) -> SafeString:
    return format_html_join("", "{}", ((part,) for part in parts))


def _tag(name: str, content: str = "", **attributes: object) -> SafeString:
    pairs = ((key.rstrip("_").replace("_", "-"), value) for key, value in attributes.items())
    return format_html("<{0}{1}>{2}</{0}>", name, format_html_join("", ' {}="{}"', pairs), content)
