"""What each kind of analysis shows under its answer."""

from itertools import cycle
from typing import Any

from django.http import HttpRequest

from apps.core.web import paged
from apps.library.risk_models.hybrid import SWEPT_NAMES
from apps.projects.models import Project
from apps.sensitivity import charts
from apps.sensitivity.answers import sweep_sentences
from apps.sensitivity.models import Analysis
from apps.sensitivity.outcomes import Json

_TONES = [f"series-{number}" for number in range(1, 9)]


def details(request: HttpRequest, kind: str, result: Json) -> dict[str, Any]:
    rows = result["failure_modes"]
    if kind == Analysis.Kind.SWEEPS:
        names = {row["ref"]: row["name"] for row in rows}
        return {
            "sweeps": [_sweep(sweep, names) for sweep in result["sweeps"]],
            "bounds": [(Project.GreyBounds(b["key"]).label, b) for b in result["bounds"]],
        }
    if kind == Analysis.Kind.SCENARIOS:
        shown = paged(request, rows)
        cells = [list(zip(row["ranks"], row["act_now_in"], strict=True)) for row in shown]
        return {"page": shown, "rows": list(zip(shown, cells, strict=True))}
    if kind == Analysis.Kind.SIMULATION:
        return {"page": paged(request, rows), "chart": charts.interval_chart(rows)}
    return {}


def _sweep(sweep: Json, names: dict[str, str]) -> Json:
    lines = sweep["lines"]
    tones = dict(zip((line["ref"] for line in lines), cycle(_TONES)))
    return {
        "name": SWEPT_NAMES[sweep["parameter"]],
        "current": sweep["current"],
        "sentences": sweep_sentences(sweep),
        "ranks_chart": charts.sweep_ranks_chart(sweep, tones),
        "count_chart": charts.sweep_count_chart(sweep),
        "legend": [{"ref": ref, "name": names[ref], "tone": tone} for ref, tone in tones.items()],
        "points": [
            point | {"ranks": [line["ranks"][index] for line in lines]}
            for index, point in enumerate(sweep["points"])
        ],
    }
