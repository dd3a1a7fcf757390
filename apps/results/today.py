"""The standing of each failure mode, as the result document holds it."""

from collections.abc import Sequence

import numpy as np

from apps.results.schema import Direction, FailureModeResult, Priority, Risk, Today
from apps.scoring.engine import Evaluation
from apps.scoring.inputs import Ints
from apps.scoring.ranking import TOLERANCE, act_now
from apps.scoring.standing import NONE, Risks


def describe_risks(evaluation: Evaluation, risks: Risks, columns: Ints) -> list[Risk]:
    study, scores = evaluation.study, risks.rpn3[columns]
    urgent = act_now(scores, study.settings.rpn3_threshold).tolist()
    facts = scores.tolist(), risks.rpn1[columns].tolist(), risks.raters[columns].tolist(), urgent
    size = len(study.members)
    return [
        risk(None, None, "unrated", 0, size)
        if score != score  # NaN
        else risk(score, rpn1, "act_now" if is_urgent else "planned", raters, size)
        for score, rpn1, raters, is_urgent in zip(*facts, strict=True)
    ]


def risk(
    score: float | None, rpn1: float | None, priority: Priority, raters: int, team_size: int
) -> Risk:
    return {
        "score": score,
        "band": None if priority == "unrated" else priority,
        "priority": priority,
        "rpn1": rpn1,
        "raters": raters,
        "team_size": team_size,
    }


def describe_today(evaluation: Evaluation, rows: Ints) -> list[Today]:
    standings = evaluation.standings
    ranked = np.nan_to_num(evaluation.outcomes["rpn3"].scores[rows], nan=-1).tolist()
    facts = (standings.action[rows] != NONE).tolist(), standings.raised[rows].tolist(), ranked
    return [
        {
            **each,
            "after_action": after_action,
            "change": direction(score, each["score"]) if after_action and score >= 0 else None,
            "raised": raised,
        }
        for each, after_action, raised, score in zip(
            describe_risks(evaluation, standings.today, rows), *facts, strict=True
        )
    ]


def direction(before: float | None, after: float | None) -> Direction | None:
    if before is None or after is None:
        return None
    if abs(after - before) <= TOLERANCE:
        return "same"
    return "better" if after > before else "worse"


def count_today(rows: Sequence[FailureModeResult]) -> tuple[int, int, int]:
    """How many are "act now", stand on an action's ratings, and rest on only some raters."""
    standings = [row["today"] for row in rows]
    return (
        sum(each["priority"] == "act_now" for each in standings),
        sum(each["after_action"] for each in standings),
        sum(0 < each["raters"] < each["team_size"] for each in standings),
    )
