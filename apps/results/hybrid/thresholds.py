"""The line between "act now" and "planned", and what has crossed it."""

from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.core.figures import format_score
from apps.projects.models import Project
from apps.results import charts
from apps.results.document import in_order_of_work
from apps.results.hybrid.forms import ThresholdForm
from apps.results.hybrid.warnings import CROSSING_REASONS
from apps.results.methods import METHOD_NAMES
from apps.results.schema import Crossings, StudyResult
from apps.results.wording import PRIORITY_LABELS
from apps.scoring.ranking import act_now

CHART_POINTS = 60
MOVES_SHOWN = 100
CAUSES_SHOWN = 5


def threshold_context(
    project: Project, document: StudyResult, refused: ThresholdForm | None
) -> dict[str, Any]:
    form = refused or ThresholdForm(project=project)
    return {
        "chart": threshold_chart(document),
        "crossings": crossing_notice(document["crossings"]) if "crossings" in document else None,
        "form": form,
        "sides": threshold_sides(document, form),
    }


def threshold_chart(document: StudyResult) -> dict[str, Any] | None:
    """RPN3 along the order of work. A long list is thinned evenly, keeping both ends."""
    rated = [row for row in in_order_of_work(document["failure_modes"]) if row["ranks"]["rpn3"]]
    if not rated:
        return None
    places = np.unique(np.linspace(0, len(rated) - 1, CHART_POINTS).round().astype(int)).tolist()
    series = []
    for priority in ("planned", "act_now"):
        shown = {
            place + 1: rated[place] for place in places if rated[place]["priority"] == priority
        }
        series.append(
            charts.Series(
                str(PRIORITY_LABELS[priority]),
                [(place, row["scores"]["rpn3"]) for place, row in shown.items()],
                tone=priority,
                joined=False,
                point_labels=[
                    f"{row['ref']} · {row['name']}: {format_score(row['scores']['rpn3'])}"
                    for row in shown.values()
                ],
            )
        )
    threshold = document["thresholds"]["rpn3"]
    extremes = [rated[0]["scores"]["rpn3"], rated[-1]["scores"]["rpn3"], threshold]
    svg = charts.line_chart(
        _("RPN3 of the failure modes in the order of work, against the threshold"),
        series,
        charts.Axis.covering(_("Place in the order of work"), [1, len(rated)], whole=True),
        charts.Axis.covering(_("RPN3 (lower is more urgent)"), extremes),
        threshold=threshold,
    )
    return {"svg": svg, "drawn": len(places), "rated": len(rated)}


def threshold_sides(document: StudyResult, form: ThresholdForm) -> list[dict[str, Any]]:
    """For each of the form's fields, how many rated failure modes fall on each side of it."""
    sides = []
    for key in ("rpn3", "rpn1"):
        side: dict[str, Any] = {"field": form[f"{key}_threshold"], "name": METHOD_NAMES[key]}
        if (threshold := form.thresholds.get(key)) is not None:
            scores = np.array([row["scores"][key] for row in document["failure_modes"]], float)
            urgent, rated = int(act_now(scores, threshold).sum()), int(np.isfinite(scores).sum())
            side |= {"threshold": threshold, "act_now": urgent, "planned": rated - urgent}
        sides.append(side)
    return sides


def crossing_notice(crossings: Crossings) -> dict[str, Any]:
    groups = [
        {
            "score": METHOD_NAMES[score],
            "to_act_now": to_act_now,
            "rows": moves[:MOVES_SHOWN],
            "count": len(moves),
            "hidden": len(moves[MOVES_SHOWN:]),
        }
        for to_act_now in (False, True)
        for score in ("rpn3", "rpn1")
        if (
            moves := [
                move
                for move in crossings["moves"]
                if (move["score"], move["to_act_now"]) == (score, to_act_now)
            ]
        )
    ]
    return {
        "version": crossings["version"],
        "count": len({move["id"] for move in crossings["moves"]}),
        "groups": groups,
        "reasons": [CROSSING_REASONS[reason] for reason in crossings["reasons"]],
        "by_bounds": "bounds" in crossings["reasons"],
        "stretched_by": crossings["stretched_by"][:CAUSES_SHOWN],
    }
