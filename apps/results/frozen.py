"""Reading the result that a revision froze. Nothing is scored again, and nothing is rewritten."""

from collections.abc import Mapping
from math import inf
from typing import Any, cast

from apps.actions.models import Action
from apps.results.schema import Direction, FailureModeResult, StudyResult
from apps.results.today import count_today
from apps.scoring.methods import METHODS
from apps.scoring.ranking import TOLERANCE

Json = dict[str, Any]


def read_frozen(document: StudyResult, study: Mapping[str, Any]) -> StudyResult:
    """With every key of today's result. A method that is younger than the revision has no score."""
    rows = cast(list[Json], document["failure_modes"])
    if "risk_model" not in document:
        rows = _of_release_1_0(rows, study)
    rows = list(map(with_every_method, rows))
    completed, counts = cast(list[FailureModeResult], rows), document["counts"].copy()
    counts["act_now_today"], counts["rated_again"], counts["partly_rated"] = count_today(completed)
    counts.setdefault("overlooked", 0)
    return {"risk_model": "hybrid", **document, "failure_modes": completed, "counts": counts}


def with_every_method(row: Json) -> Json:
    if row["scores"].keys() == row["ranks"].keys() == METHODS.keys():
        return row
    absent = dict.fromkeys(METHODS)
    return row | {key: absent | row[key] for key in ("scores", "ranks")}


def _of_release_1_0(frozen: list[Json], study: Mapping[str, Any]) -> list[Json]:
    """It froze no standings, so these say what it printed: the action done last counts."""
    rows = [_as_printed(*pair) for pair in zip(frozen, study["failure_modes"], strict=True)]
    ordered = sorted(rows, key=lambda row: [row["ranks"][key] or inf for key in ("rpn3", "rpn1")])
    for place, row in enumerate(ordered, start=1):
        row["place"] = place
    ordered.sort(key=lambda row: inf if row["today"]["score"] is None else row["today"]["score"])
    for place, row in enumerate(ordered, start=1):
        row["today"]["place"] = place
    return rows


def _as_printed(row: Json, mode: Mapping[str, Any]) -> Json:
    ranked = _risk(row["scores"]["rpn3"], row["scores"]["rpn1"], row["priority"], row["team"])
    actions, finished = [scores | {"burden": scores["rpn2"]} for scores in row["actions"]], []
    for scores, action in zip(actions, mode.get("actions") or (), strict=True):
        if scores["rpn3_after"] is not None:
            after = _risk(scores["rpn3_after"], scores["rpn1_after"], scores["priority_after"], {})
            scores |= {"before": ranked, "after": after, "change": _change(ranked, after)}
            if action.get("status") in Action.FINISHED:
                finished.append((action.get("done_on") or "", scores))
    today = ranked | {"after_action": False, "change": None, "raised": False}
    if finished:
        latest = sorted(finished, key=lambda pair: pair[0])[-1][1]
        latest["stands"] = True
        today |= latest["after"] | {"after_action": True, "change": latest["change"]}
    in_force = {"lapsed": False, "awaits_decision": False}
    return row | {
        "risk": {"score": ranked["score"], "rank": row["ranks"]["rpn3"], "band": ranked["band"]},
        "overlooked": False,
        "agreed": False,
        "actions": actions,
        "today": today,
        "acceptances": [in_force] * len(mode.get("acceptances") or ()),
    }


def _risk(score: float | None, rpn1: float | None, priority: str, team: Json) -> Json:
    band = None if priority == "unrated" else priority
    known = {"score": score, "band": band, "priority": priority, "figures": {"rpn1": rpn1}}
    return known | {"team": team, "raters": 0, "team_size": 0}


def _change(before: Json, after: Json) -> Direction | None:
    if before["score"] is None:
        return None
    gain = after["score"] - before["score"]
    return "same" if abs(gain) <= TOLERANCE else "better" if gain > 0 else "worse"
