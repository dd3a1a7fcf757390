"""The notice that a change moved other failure modes across a threshold.

It outlives later recalculations for as long as what it says is true, so that nobody misses
it because a typo was fixed a second later.
"""

from collections.abc import Sequence
from typing import TypedDict

from apps.results.schema import FailureModeResult, Named, StudyResult
from apps.scoring.engine import Evaluation
from apps.scoring.risk_models.hybrid import Hybrid
from apps.scoring.risk_models.hybrid_crossings import (
    Baseline,
    find_crossings,
    is_comparable,
    take_baseline,
    urgent_today,
)

MAX_NAMED = 100


class Notice(TypedDict):
    version: int
    """The project's version when it last gained a move."""
    moves: list[tuple[int, str, bool]]
    """The failure mode's id, the score, and whether it is now "act now"."""
    reasons: list[str]
    stretched_by: list[int]


def crossings(
    standing: Notice | None,
    baseline: Baseline | None,
    evaluation: Evaluation,
    ids: Sequence[int],
    version: int,
) -> dict[str, Baseline | Notice | None]:
    """The stored result's two fields. Under any other model, no row moves another."""
    if not isinstance(evaluation.panel.model, Hybrid):
        return {"baseline": None, "notice": None}
    notice = next_notice(standing, baseline, evaluation, ids, version)
    return {"baseline": take_baseline(evaluation, ids), "notice": notice}


def next_notice(
    standing: Notice | None,
    baseline: Baseline | None,
    evaluation: Evaluation,
    ids: Sequence[int],
    version: int,
) -> Notice | None:
    if baseline is None or not is_comparable(baseline, evaluation):
        return None
    found = find_crossings(baseline, evaluation, ids)
    fresh = {(ids[move.row], move.score): move.to_act_now for move in found.moves}
    row_of = {pk: row for row, pk in enumerate(ids) if evaluation.panel.rated[row]}

    moves, urgent = [], urgent_today(evaluation)
    for pk, score, to_act_now in standing["moves"] if standing else []:
        fresh.pop((pk, score), None)  # a move back only undoes the first
        if pk in row_of and urgent[score][row_of[pk]] == to_act_now:
            moves.append((pk, score, to_act_now))

    notice: Notice = {"version": version, "moves": [], "reasons": [], "stretched_by": []}
    if standing and moves:
        notice = {**standing, "moves": moves}
    if fresh:
        stretching = [ids[row] for row in found.stretching_rows]
        notice = {
            "version": version,
            "moves": [*moves, *((pk, score, now) for (pk, score), now in fresh.items())],
            "reasons": list(dict.fromkeys([*notice["reasons"], *found.reasons])),
            "stretched_by": list(dict.fromkeys([*notice["stretched_by"], *stretching])),
        }
    return notice if notice["moves"] else None


def add_notice(document: StudyResult, notice: Notice) -> None:
    """Put the notice in the document, and at the head of its warning details."""
    rows = {row["id"]: row for row in document["failure_modes"]}
    stretched_by = [_named(rows[pk]) for pk in notice["stretched_by"] if pk in rows]
    document["crossings"] = {
        "version": notice["version"],
        "reasons": notice["reasons"],
        "stretched_by": stretched_by,
        "moves": [
            {**_named(rows[pk]), "score": score, "to_act_now": to_act_now}
            for pk, score, to_act_now in notice["moves"]
        ],
    }
    moved = {pk for pk, _score, _to_act_now in notice["moves"]}
    refs = [row["ref"] for pk, row in rows.items() if pk in moved]
    detail = {"count": len(refs), "refs": refs[:MAX_NAMED], "reasons": notice["reasons"]}
    document["warning_details"].insert(0, {"code": "threshold_crossed", **detail})


def _named(row: FailureModeResult) -> Named:
    return {"id": row["id"], "ref": row["ref"], "name": row["name"]}
