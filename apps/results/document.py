"""Turn a study into the result document. Nothing here touches the database."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from operator import itemgetter

import numpy as np

from apps.results.columns import by_row, nullable, ranks_or_none
from apps.results.hybrid.released import released_counts, released_settings
from apps.results.schema import (
    AcceptanceResult,
    ActionResult,
    Counts,
    CriterionWeights,
    FailureModeResult,
    StudyResult,
    Weights,
)
from apps.results.today import (
    band_keys,
    count_today,
    describe_risks,
    describe_today,
    directions,
    priorities,
)
from apps.results.warning_sentences import warning_sentences
from apps.scoring.engine import Evaluation, evaluate
from apps.scoring.inputs import Floats, Ints, Study
from apps.scoring.methods import BURDEN, METHODS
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


def build_document(study: Study, labels: Labels) -> StudyResult:
    return describe(evaluate(study), labels)


def describe(evaluation: Evaluation, labels: Labels) -> StudyResult:
    settings = evaluation.study.settings
    keys = [member.key for member in evaluation.study.members]
    rows = describe_rows(evaluation, labels, range(len(evaluation.study.refs)))
    document: StudyResult = {
        "risk_model": settings.risk_model,
        "member_weights": _keyed(keys, evaluation.weights.members.weights),
        "failure_modes": rows,
        "warnings": [],
        "warning_details": list(evaluation.caveats),
        "thresholds": settings.thresholds,
        "settings": released_settings(settings),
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


def in_order_of_work(failure_modes: Iterable[FailureModeResult]) -> list[FailureModeResult]:
    return sorted(failure_modes, key=itemgetter("place"))


def describe_rows(
    evaluation: Evaluation, labels: Labels, rows: Sequence[int]
) -> list[FailureModeResult]:
    chosen, count = np.array(rows, dtype=np.intp), len(rows)
    model, risk, standings = evaluation.panel.model, evaluation.risk, evaluation.standings
    scores = {
        key: nullable(each.scores[chosen], METHODS[key].letters)
        for key, each in evaluation.outcomes.items()
    }
    ranks = {key: ranks_or_none(column[chosen]) for key, column in evaluation.ranks.items()}
    ranking = {
        "score": nullable(risk.scores[chosen], model.letters),
        "rank": ranks_or_none(risk.ranks[chosen]),
        "band": band_keys(model, risk, chosen),
    }
    urgent = {key: column[chosen].tolist() for key, column in evaluation.act_now.items()}
    team = zip(model.factor_keys, nullable(evaluation.panel.team_values[chosen].T), strict=True)
    actions, acceptances = _actions_by_row(evaluation, labels, chosen), _acceptances(evaluation)
    agreed = {each.row for each in evaluation.study.history.agreed_today}
    described = {
        "ref": [evaluation.study.refs[row] for row in rows],
        "name": [labels.names[row] for row in rows],
        "item": [labels.items[row] for row in rows],
        "scores": by_row(scores, count),
        "ranks": by_row(ranks, count),
        "risk": by_row(ranking, count),
        "place": risk.places[chosen].tolist(),
        "priority": priorities(risk, chosen),
        "act_now": by_row(urgent, count),
        # An action takes no flag away, but the ratings after it can raise one.
        "flagged": (evaluation.flagged | standings.today.flagged)[chosen].tolist(),
        "overlooked": standings.today.overlooked[chosen].tolist(),
        "disputed": evaluation.disputed[chosen].tolist(),
        "agreed": [row in agreed for row in rows],
        "team": by_row(dict(team), count),
        "actions": [actions[row] for row in rows],
        "today": describe_today(evaluation, chosen),
        "acceptances": [acceptances[row] for row in rows],
    }
    return by_row(described, count)


def _acceptances(evaluation: Evaluation) -> dict[int, list[AcceptanceResult]]:
    found: dict[int, list[AcceptanceResult]] = defaultdict(list)
    given = evaluation.study.history.acceptances
    for each, lapse in zip(given, evaluation.standings.lapses, strict=True):
        is_open = lapse is not None and lapse.awaits_decision
        found[each.row].append({"lapsed": lapse is not None, "awaits_decision": is_open})
    return found


def _actions_by_row(
    evaluation: Evaluation, labels: Labels, rows: Ints
) -> dict[int, list[ActionResult]]:
    actions = evaluation.study.actions
    chosen = np.flatnonzero(np.isin(actions.rows, rows))
    columns = {
        "text": [labels.actions[action] for action in chosen.tolist()],
        "dropped": actions.dropped[chosen].tolist(),
        **{key: nullable(each[chosen]) for key, each in vars(evaluation.actions).items()},
        "priority_after": priorities(evaluation.standings.after.assessment, chosen),
    }
    columns["burden"] = columns[BURDEN]
    described = dict(zip(chosen.tolist(), by_row(columns, len(chosen)), strict=True))
    _add_before_and_after(evaluation, described)
    found: dict[int, list[ActionResult]] = defaultdict(list)
    for row, action in zip(actions.rows[chosen].tolist(), described.values(), strict=True):
        found[row].append(action)
    return found


def _add_before_and_after(evaluation: Evaluation, actions: Mapping[int, ActionResult]) -> None:
    model, standings = evaluation.panel.model, evaluation.standings
    finished, rows = evaluation.study.history.finished_at, evaluation.study.actions.rows
    wanted = [n for n in actions if n in finished or actions[n]["priority_after"] != "unrated"]
    columns, sides = np.array(wanted, dtype=np.intp), (standings.before, standings.after)
    befores, afters = (describe_risks(model, side, columns) for side in sides)
    changes = directions(model, *(side.assessment.scores[columns] for side in sides))
    for n, before, after, change in zip(wanted, befores, afters, changes, strict=True):
        action = actions[n]
        action["before"], action["after"], action["change"] = before, after, change
        action["stands"] = after["score"] is not None and bool(standings.action[rows[n]] == n)
        action["superseded"] = bool(standings.superseded[n])


def _weights(evaluation: Evaluation, keys: Sequence[str]) -> Weights:
    study, weights = evaluation.study, evaluation.weights
    factors = evaluation.panel.model.factor_keys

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
        "factor": per_member(factors, weights.factors, weights.factor_judgements),
        "action": per_member(study.action_criteria, weights.actions, weights.action_judgements),
        "pooled": {key: _keyed(factors, vector) for key, vector in weights.pooled.items()},
        "shortlist": {study.refs[row]: float(weights.priorities[row]) for row in shortlisted},
    }


def _counts(evaluation: Evaluation, rows: Sequence[FailureModeResult]) -> Counts:
    urgent_today, rated_again, partly_rated = count_today(rows)
    total, rated = len(evaluation.study.refs), int(evaluation.panel.rated.sum())
    urgent = int(evaluation.risk.act_now.sum())
    in_band = Counter(row["today"]["band"] for row in rows)
    return {
        "failure_modes": total,
        "act_now": urgent,
        "planned": rated - urgent,
        "unrated": total - rated,
        **released_counts(evaluation),
        "flagged": sum(row["flagged"] for row in rows),
        "disputed": int(evaluation.disputed.sum()),
        "overlooked": int(evaluation.standings.today.overlooked.sum()),
        "act_now_today": urgent_today,
        "rated_again": rated_again,
        "partly_rated": partly_rated,
        "bands_today": {band.key: in_band[band.key] for band in evaluation.panel.model.bands},
    }


def _keyed(keys: Sequence[str], values: Floats) -> dict[str, float]:
    return dict(zip(keys, values.tolist(), strict=True))
