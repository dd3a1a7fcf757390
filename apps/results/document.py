"""Turn a study into the result document. Nothing here touches the database."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from apps.results.schema import (
    AcceptanceResult,
    ActionResult,
    Counts,
    CriterionWeights,
    Document,
    FailureModeResult,
    Priority,
    Weights,
)
from apps.results.today import count_today, describe_risks, describe_today, direction
from apps.results.warning_sentences import warning_sentences
from apps.scoring.action_priority import LETTERS
from apps.scoring.engine import Evaluation, evaluate
from apps.scoring.inputs import Floats, Ints, Study
from apps.scoring.ranking import UNRANKED, act_now
from apps.scoring.scales import FACTORS
from apps.scoring.weights import Judgement


@dataclass(frozen=True)
class Labels:
    """The words that go with a study's arrays, each in the order of its axis."""

    members: Sequence[str]
    names: Sequence[str]
    items: Sequence[str]
    actions: Sequence[str] = ()
    experts: Sequence[str] = ()
    criteria: Mapping[str, str] = field(default_factory=dict)
    """Key -> name, for criteria that are not built in."""


def build_document(study: Study, labels: Labels) -> Document:
    return describe(evaluate(study), labels)


def describe(evaluation: Evaluation, labels: Labels) -> Document:
    settings = evaluation.study.settings
    keys = [member.key for member in evaluation.study.members]
    rows = describe_rows(evaluation, labels, range(len(evaluation.study.refs)))
    document: Document = {
        "member_weights": _keyed(keys, evaluation.weights.members.weights),
        "failure_modes": rows,
        "warnings": [],
        "warning_details": list(evaluation.caveats),
        "thresholds": settings.thresholds,
        "settings": {
            "rating_scale": settings.rating_scale.key,
            "comparison_scale": settings.comparison_scale,
            "grey_bounds": settings.grey_bounds,
            "zeta": settings.zeta,
            "rpn2_share": settings.rpn2_share,
            "flag_from": settings.rating_scale.flag_from,
        },
        "weights": _weights(evaluation, keys),
        "agreement": {"kendalls_w": evaluation.kendalls_w, "rated_by_all": evaluation.rated_by_all},
        "counts": _counts(evaluation, rows),
        "names": {
            "members": dict(zip(keys, labels.members, strict=True)),
            "experts": list(labels.experts),
            "criteria": dict(labels.criteria),
        },
    }
    document["warnings"] = warning_sentences(document)
    return document


def in_order_of_work(failure_modes: Sequence[FailureModeResult]) -> list[FailureModeResult]:
    """By RPN3 rank, then RPN1 rank, then the project's order; the unrated come last."""
    return sorted(
        failure_modes, key=lambda row: work_key(row["ranks"]["rpn3"], row["ranks"]["rpn1"])
    )


def work_key(rpn3_rank: int | None, rpn1_rank: int | None) -> tuple[float, float]:
    return rpn3_rank or math.inf, rpn1_rank or math.inf


def describe_rows(
    evaluation: Evaluation, labels: Labels, rows: Sequence[int]
) -> list[FailureModeResult]:
    chosen = np.array(rows, dtype=np.intp)
    scores = {key: _nullable(each.scores[chosen]) for key, each in evaluation.outcomes.items()}
    scores["action_priority"] = [
        None if index is None else LETTERS[int(index)] for index in scores["action_priority"]
    ]
    ranks = {
        key: [None if rank == UNRANKED else rank for rank in column[chosen].tolist()]
        for key, column in evaluation.ranks.items()
    }
    row_scores, row_ranks = _by_row(scores), _by_row(ranks)
    urgent = _by_row({key: column[chosen].tolist() for key, column in evaluation.act_now.items()})
    team = _by_row(
        dict(zip(FACTORS, _nullable(evaluation.panel.team_values[chosen].T), strict=True))
    )
    priorities = _priorities(evaluation, evaluation.outcomes["rpn3"].scores[chosen])
    # An action takes no flag away, but the ratings after it can raise one.
    flagged = (evaluation.flagged | evaluation.standings.today.flagged)[chosen].tolist()
    disputed, today = evaluation.disputed[chosen].tolist(), describe_today(evaluation, chosen)
    acceptances: dict[int, list[AcceptanceResult]] = defaultdict(list)
    given = evaluation.study.history.acceptances
    for each, lapse in zip(given, evaluation.standings.lapses, strict=True):
        is_open = lapse is not None and lapse.awaits_decision
        acceptances[each.row].append({"lapsed": lapse is not None, "awaits_decision": is_open})
    actions = _actions_by_row(evaluation, labels, chosen)
    return [
        {
            "ref": evaluation.study.refs[row],
            "name": labels.names[row],
            "item": labels.items[row],
            "scores": row_scores[n],
            "ranks": row_ranks[n],
            "priority": priorities[n],
            "act_now": urgent[n],
            "flagged": flagged[n],
            "disputed": disputed[n],
            "team": team[n],
            "actions": actions[row],
            "today": today[n],
            "acceptances": acceptances[row],
        }
        for n, row in enumerate(rows)
    ]


def _actions_by_row(
    evaluation: Evaluation, labels: Labels, rows: Ints
) -> dict[int, list[ActionResult]]:
    actions, scores = evaluation.study.actions, evaluation.actions
    chosen = np.flatnonzero(np.isin(actions.rows, rows))
    rpn2, rpn3, rpn1_after, rpn3_after = (
        _nullable(column[chosen])
        for column in (scores.rpn2, scores.rpn3, scores.rpn1_after, scores.rpn3_after)
    )
    priorities = _priorities(evaluation, scores.rpn3_after[chosen])
    parents, dropped = actions.rows[chosen].tolist(), actions.dropped[chosen].tolist()
    by_row: dict[int, list[ActionResult]] = defaultdict(list)
    described: dict[int, ActionResult] = {}
    for n, action in enumerate(chosen.tolist()):
        described[action] = {
            "text": labels.actions[action],
            "dropped": dropped[n],
            "rpn2": rpn2[n],
            "rpn3": rpn3[n],
            "rpn1_after": rpn1_after[n],
            "rpn3_after": rpn3_after[n],
            "priority_after": priorities[n],
        }
        by_row[parents[n]].append(described[action])
    _add_before_and_after(evaluation, described)
    return by_row


def _add_before_and_after(evaluation: Evaluation, actions: Mapping[int, ActionResult]) -> None:
    standings, finished = evaluation.standings, evaluation.study.history.finished_at
    wanted = [n for n, each in actions.items() if n in finished or each["rpn3_after"] is not None]
    columns, rows = np.array(wanted, dtype=np.intp), evaluation.study.actions.rows
    befores, afters = (
        describe_risks(evaluation, risks, columns) for risks in (standings.before, standings.after)
    )
    for n, before, after in zip(wanted, befores, afters, strict=True):
        action = actions[n]
        action["before"], action["after"] = before, after
        action["change"] = direction(before["score"], after["score"])
        action["stands"] = after["score"] is not None and bool(standings.action[rows[n]] == n)
        action["superseded"] = bool(standings.superseded[n])


def _priorities(evaluation: Evaluation, rpn3: Floats) -> list[Priority]:
    urgent = act_now(rpn3, evaluation.study.settings.rpn3_threshold)
    return np.where(np.isnan(rpn3), "unrated", np.where(urgent, "act_now", "planned")).tolist()


def _weights(evaluation: Evaluation, keys: Sequence[str]) -> Weights:
    study, weights = evaluation.study, evaluation.weights

    def per_member(
        criteria: Sequence[str], table: Floats, judgements: Sequence[Judgement]
    ) -> CriterionWeights:
        return {
            "members": {key: _keyed(criteria, own) for key, own in zip(keys, table, strict=True)},
            "team": _keyed(criteria, weights.members.weights @ table),
            "consistency": {
                key: judgement.consistency_ratio
                for key, judgement in zip(keys, judgements, strict=True)
            },
        }

    shortlisted = np.flatnonzero(~np.isnan(weights.priorities)).tolist()
    return {
        "member_basis": weights.members.basis,
        "competence": _keyed(study.competence_criteria, weights.members.criterion_weights),
        "factor": per_member(FACTORS, weights.factors, weights.factor_judgements),
        "action": per_member(study.action_criteria, weights.actions, weights.action_judgements),
        "pooled": {key: _keyed(FACTORS, vector) for key, vector in weights.pooled.items()},
        "shortlist": {study.refs[row]: float(weights.priorities[row]) for row in shortlisted},
    }


def _counts(evaluation: Evaluation, rows: Sequence[FailureModeResult]) -> Counts:
    urgent_today, rated_again, partly_rated = count_today(rows)
    total, rated = len(evaluation.study.refs), int(evaluation.panel.rated.sum())
    urgent = int(evaluation.act_now["rpn3"].sum())
    return {
        "failure_modes": total,
        "act_now": urgent,
        "planned": rated - urgent,
        "unrated": total - rated,
        "act_now_rpn1": int(evaluation.act_now["rpn1"].sum()),
        "flagged": sum(row["flagged"] for row in rows),
        "disputed": int(evaluation.disputed.sum()),
        "act_now_today": urgent_today,
        "rated_again": rated_again,
        "partly_rated": partly_rated,
    }


def _keyed(keys: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(keys, values.tolist(), strict=True))


def _nullable(values: Floats) -> list[Any]:
    cells = values.astype(object)
    cells[np.isnan(values)] = None
    return cells.tolist()


def _by_row(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
