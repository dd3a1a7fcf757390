"""The methods' rankings set against each other."""

from itertools import combinations

import numpy as np
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from apps.projects.access import Actor
from apps.results.document import in_order_of_work
from apps.results.schema import FailureModeResult, StudyResult
from apps.results.selectors import get_result
from apps.scoring.agreement import spearman
from apps.scoring.inputs import Settings
from apps.scoring.methods import BURDEN, METHODS
from apps.scoring.risk_models import RISK_MODELS

_USUAL = Settings().model.score_key
FULL_RANKINGS = tuple(
    sorted((key for key in METHODS if METHODS[key].ranks_all), key=lambda key: key != _USUAL)
)
# They rank only a shortlist, or have few classes, and so enter the correlations only.
PARTIAL_RANKINGS = tuple(key for key in METHODS if key not in (*FULL_RANKINGS, BURDEN))


class ComparedRow(TypedDict):
    id: int
    ref: str
    name: str
    priority: str
    """Before any action, as the ranks are."""
    priority_today: str
    band_today: str | None
    flagged: bool
    overlooked: bool
    ranks: dict[str, int | None]
    action_priority: str | None
    mean: float | None
    best: int | None
    worst: int | None


class MethodComparison(TypedDict):
    methods: list[str]
    """Those that rank anything in this project, the deciding one first."""
    failure_modes: list[ComparedRow]
    """In the order of work."""
    correlations: dict[str, dict[str, float | None]]
    """Spearman's ρ; None where a method has no order to compare."""
    top: int
    """How many places count as the top, for a worksheet of this length."""
    warnings: list[str]
    current: bool


def get_comparison(user: Actor, project_id: int) -> MethodComparison:
    return compare_methods(get_result(user, project_id))


def compare_methods(document: StudyResult) -> MethodComparison:
    rows = [_compared(row) for row in in_order_of_work(document["failure_modes"])]
    ranks = {
        key: np.array([row["ranks"][key] for row in rows], dtype=float)
        for key in (*FULL_RANKINGS, *PARTIAL_RANKINGS)
    }
    methods = [key for key, column in ranks.items() if not np.isnan(column).all()]
    methods.sort(key=lambda key: key != RISK_MODELS[document["risk_model"]].score_key)
    correlations: dict[str, dict[str, float | None]] = {key: {} for key in methods}
    for a, b in combinations(methods, 2):
        correlations[a][b] = correlations[b][a] = spearman(ranks[a], ranks[b])
    rated = sum(row["best"] is not None for row in rows)
    return {
        "methods": methods,
        "failure_modes": rows,
        "correlations": correlations,
        "top": next((top for top in (10, 5, 3, 2) if rated >= 2.5 * top), 1),
        "warnings": document["warnings"],
        "current": document.get("current", True),
    }


def _compared(row: FailureModeResult) -> ComparedRow:
    known = [rank for key in FULL_RANKINGS if (rank := row["ranks"][key])]
    return {
        "id": row["id"],
        "ref": row["ref"],
        "name": row["name"],
        "priority": row["priority"],
        "priority_today": row["today"]["priority"],
        "band_today": row["today"]["band"],
        "flagged": row["flagged"],
        "overlooked": row["overlooked"],
        "ranks": row["ranks"],
        "action_priority": row["scores"]["action_priority"],
        "mean": sum(known) / len(known) if known else None,
        "best": min(known, default=None),
        "worst": max(known, default=None),
    }
