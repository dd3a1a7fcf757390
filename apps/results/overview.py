"""What the results page shows around its table."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from apps.library.builtin import FACTOR_NAMES
from apps.results import charts
from apps.results.document import in_order_of_work
from apps.results.forms import ThresholdForm
from apps.results.schema import CriterionWeights, Crossings, Document
from apps.results.warning_sentences import CROSSING_REASONS
from apps.results.wording import (
    MEMBER_BASIS_SENTENCES,
    METHOD_NAMES,
    PRIORITY_LABELS,
    criterion_name,
    format_number,
    format_score,
)
from apps.results.working.tables import Table
from apps.scoring.ranking import act_now

CHART_POINTS = 60
FLAGGED_SHOWN = 5
MOVES_SHOWN = 100


def around_the_table(document: Document, answered: Collection[int]) -> dict[str, Any]:
    """`answered` holds the failure modes that have an action or an accepted risk."""
    warnings = zip(document["warnings"], document["warning_details"], strict=True)
    return {
        "chart": threshold_chart(document),
        "flagged": flagged_rows(document, answered),
        "crossings": crossing_notice(document["crossings"]) if "crossings" in document else None,
        # Crossings have a notice of their own.
        "warnings": [text for text, detail in warnings if detail["code"] != "threshold_crossed"],
        "weights": weight_bars(document),
        "weight_tables": weight_tables(document),
        "method_sentence": method_sentence(document),
    }


def threshold_chart(document: Document) -> dict[str, Any] | None:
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


def flagged_rows(document: Document, answered: Collection[int]) -> dict[str, Any]:
    """Those that the ranking buries come first: they are the ones that could be missed."""
    rows = in_order_of_work([row for row in document["failure_modes"] if row["flagged"]])[::-1]
    shown = [{**row, "answered": row["id"] in answered} for row in rows[:FLAGGED_SHOWN]]
    return {"rows": shown, "more": len(rows) > FLAGGED_SHOWN}


def threshold_sides(document: Document, form: ThresholdForm) -> list[dict[str, Any]]:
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
        "stretched_by": crossings["stretched_by"][:FLAGGED_SHOWN],
    }


def weight_bars(document: Document) -> dict[str, Any]:
    names, weights = document["names"]["members"], document["weights"]
    return {
        "basis": MEMBER_BASIS_SENTENCES[weights["member_basis"]],
        "members": [(names[key], weight) for key, weight in document["member_weights"].items()],
        "factors": [(FACTOR_NAMES[key], w) for key, w in weights["factor"]["team"].items()],
    }


def weight_tables(document: Document) -> list[Table]:
    weights, names = document["weights"], document["names"]

    def per_member(title: str, table: CriterionWeights, headers: list[Any]) -> Table:
        return Table(
            title,
            [_("Member"), *headers, _("Consistency ratio")],
            [
                [
                    names["members"][key],
                    *map(format_score, own.values()),
                    format_score(table["consistency"][key]),
                ]
                for key, own in table["members"].items()
            ],
            footer=[_("Weighted mean"), *map(format_score, table["team"].values()), ""],
        )

    def criteria(keys: Mapping[str, float]) -> list[str]:
        return [criterion_name(key, names["criteria"]) for key in keys]

    action, competence = weights["action"], weights["competence"]
    tables = [
        per_member(_("Weights of the risk factors"), weights["factor"], [*FACTOR_NAMES.values()]),
        per_member(_("Weights of the action criteria"), action, criteria(action["team"])),
    ]
    if weights["member_basis"] == "competence":
        row = [_("Mean of the experts"), *map(format_score, competence.values())]
        title = _("Weights of the competence criteria")
        tables.append(Table(title, [_("Source"), *criteria(competence)], [row]))
    return tables


def method_sentence(document: Document) -> str:
    share = document["settings"]["rpn2_share"]
    return _(
        "RPN1 is the risk: a grey relational score of each member's ratings, with that member's "
        "fuzzy AHP weights, averaged by member weight. RPN2 is the burden of the lightest "
        "corrective action. RPN3 = %(risk)s × RPN1 + %(burden)s × RPN2."
    ) % {"risk": format_number(1 - share), "burden": format_number(share)}
