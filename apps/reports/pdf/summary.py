"""Which charts the summary has, and where they stand."""

from collections.abc import Sequence
from typing import Any, cast

from django.utils.translation import gettext as _
from reportlab.platypus import KeepTogether, Spacer

from apps.reports.content import bands, summary
from apps.reports.content.chapters import SUMMARY_ROWS
from apps.reports.palette import MUTED
from apps.reports.pdf import charts
from apps.reports.pdf.blocks import Drawn, Text
from apps.reports.pdf.document import PdfDocument
from apps.reports.subject import Subject
from apps.results.heat_map import HeatMap, heat_maps

_GAP = 30


def draw_charts(document: PdfDocument, subject: Subject) -> None:
    # Graded bands have no one threshold to draw scores against, and letters no axis.
    points = [] if subject.model.has_graded_bands else _points(subject)
    _heat_maps(document, subject)
    _overview(document, subject, points)
    if moved := [point for point in points if point.after is not None]:
        tall = charts.height_of(len(moved[:SUMMARY_ROWS]))

        def progress(canvas: Any) -> None:
            title = summary.first_of(_("Before and after the actions"), SUMMARY_ROWS, len(moved))
            charts.dot_chart(
                canvas, title, moved[:SUMMARY_ROWS], subject.model, document.room, tall
            )

        document.story += [Spacer(0, 16), Drawn(document.room, tall, progress)]


def _heat_maps(document: PdfDocument, subject: Subject) -> None:
    maps, width = heat_maps(subject.result, subject.model), (document.room - _GAP) / 2
    height = charts.height_of_heat_map(maps[0]) - 12

    def side_by_side(canvas: Any) -> None:
        for each in maps:
            charts.heat_chart(canvas, each, subject.model, width, height)
            canvas.translate(width + _GAP, 0)

    note = Text(_heat_map_note(maps), 7.5, MUTED)
    document.story += [
        Spacer(0, 16),
        KeepTogether([Drawn(document.room, height, side_by_side), note]),
    ]


def _heat_map_note(maps: Sequence[HeatMap]) -> str:
    today = maps[-1]
    sentences = [_("Each number counts the failure modes that the team rated so.")]
    if not today.cells_decide:
        sentences.append(_("A cell has the colour of the worst band among them."))
    if any(cell.overlooked for line in today.lines for cell in line):
        sentences.append(_("“!” marks a cell with an overlooked one."))
    if today.unplaced:
        text = _("Not on today's map, since the team's ratings are missing: %(count)d.")
        sentences.append(text % {"count": today.unplaced})
    return " ".join(sentences)


def _overview(document: PdfDocument, subject: Subject, points: Sequence[charts.Point]) -> None:
    shown, bars, model = points[:SUMMARY_ROWS], bands.bands_by_item(subject), subject.model
    height = charts.height_of(max(len(shown), min(len(bars), SUMMARY_ROWS)))

    def overview(canvas: Any) -> None:
        left = 0.0
        if points:
            width = document.room * 0.62 if len(bars) > 1 else document.room
            title = summary.first_of(_("The order of work"), SUMMARY_ROWS, len(points))
            charts.dot_chart(canvas, title, shown, model, width, height)
            left = width + _GAP
        if len(bars) > 1:
            canvas.translate(left, 0)
            title = summary.first_of(_("Failure modes by item"), SUMMARY_ROWS, len(bars))
            width = document.room - left if points else (document.room - _GAP) / 2
            charts.bar_chart(canvas, title, bars[:SUMMARY_ROWS], model, width, height)

    if points or len(bars) > 1:
        document.story += [Spacer(0, 10), Drawn(document.room, height, overview)]


def _points(subject: Subject) -> list[charts.Point]:
    points = []
    for mode, row in subject.ranking:
        if isinstance(score := row["risk"]["score"], int | float):
            label, urgent = f"{mode.ref} · {mode.name}", row["priority"] == "act_now"
            today = row["today"]
            after = cast(float, today["score"]) if today["after_action"] else None
            points.append(
                charts.Point(label, score, urgent, after, summary.is_urgent(row), row["overlooked"])
            )
    return points
