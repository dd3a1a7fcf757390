"""Reading the result that a revision froze. Nothing is scored again, and nothing is rewritten."""

from collections.abc import Mapping
from typing import Any

from apps.actions.models import Action
from apps.results.schema import Document, FailureModeResult
from apps.results.today import count_today, direction, risk


def with_today(document: Document, study: Mapping[str, Any]) -> Document:
    """Release 1.0 froze no standings, so these say what it printed: the action done last counts."""
    rows = [
        row if "today" in row else _as_printed(row, mode)
        for row, mode in zip(document["failure_modes"], study["failure_modes"], strict=True)
    ]
    counts = document["counts"].copy()
    counts["act_now_today"], counts["rated_again"], counts["partly_rated"] = count_today(rows)
    return {**document, "failure_modes": rows, "counts": counts}


def _as_printed(row: FailureModeResult, mode: Mapping[str, Any]) -> FailureModeResult:
    ranked = risk(row["scores"]["rpn3"], row["scores"]["rpn1"], row["priority"], 0, 0)
    actions, finished = [], []
    for scores, action in zip(row["actions"], mode.get("actions") or (), strict=True):
        scores = scores.copy()
        if scores["rpn3_after"] is not None:
            after = risk(scores["rpn3_after"], scores["rpn1_after"], scores["priority_after"], 0, 0)
            scores["before"], scores["after"] = ranked, after
            scores["change"] = direction(ranked["score"], after["score"])
            if action.get("status") in Action.FINISHED:
                finished.append((action.get("done_on") or "", scores))
        actions.append(scores)
    latest = sorted(finished, key=lambda pair: pair[0])[-1][1] if finished else None
    if latest:
        latest["stands"] = True
    return {
        **row,
        "actions": actions,
        "today": {
            **(latest["after"] if latest else ranked),
            "after_action": latest is not None,
            "change": latest["change"] if latest else None,
            "raised": False,
        },
        "acceptances": [
            {"lapsed": False, "awaits_decision": False} for _each in mode.get("acceptances") or ()
        ],
    }
