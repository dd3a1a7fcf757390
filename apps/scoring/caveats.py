"""Warnings on a result, as codes with parameters. Sentences are made by the caller."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from apps.scoring.inputs import MISSING, Bools, Ints, Study
from apps.scoring.methods import BURDEN, METHODS
from apps.scoring.methods.base import OWN_WEIGHTS
from apps.scoring.panel import Panel, complete
from apps.scoring.ranking import TOLERANCE, UNRANKED
from apps.scoring.scales import MAX_SHORTLIST
from apps.scoring.team import TeamWeights
from apps.scoring.weights import Judgement

Caveat = dict[str, Any]
"""{"code": ..., **parameters}, all plain JSON."""

MAX_NAMED = 10
"""A warning names this many failure modes, and counts all."""

_ABOUT_THE_HYBRID_SCORE = ("no_rated_action", "borrowed_bounds")
_ABOUT_OTHER_METHODS = (
    "constant_factor",
    "factor_ignored",
    "shortlist_incomplete",
    "shortlist_not_compared",
    "shortlist_too_long",
    "single_row",
    "ties",
)


def find_caveats(
    study: Study, weights: TeamWeights, panel: Panel, ranks: Mapping[str, Ints]
) -> list[Caveat]:
    caveats = [
        *_rating_gaps(study, panel),
        *_action_gaps(study, panel),
        *_member_weighting(study, weights),
        *_factor_weighting(study, weights),
        *_action_weighting(study, weights),
        *_shortlist(study, weights),
        *_little_to_compare(panel, ranks),
    ]
    model = panel.model
    needless = () if model.reads_own_weights else _ABOUT_THE_HYBRID_SCORE
    if not model.has_other_rankings:
        caveats = [caveat for caveat in caveats if not is_about_other_methods(caveat)]
    return [caveat for caveat in caveats if caveat["code"] not in needless]


def is_about_other_methods(caveat: Caveat) -> bool:
    """It bears on no deciding score that does without the members' factor weights."""
    is_of_comparisons = caveat.get("subject") in ("factors", "shortlist")
    return is_of_comparisons or caveat["code"] in _ABOUT_OTHER_METHODS


def _about_rows(code: str, study: Study, chosen: Bools) -> Iterator[Caveat]:
    rows = np.flatnonzero(chosen)
    if rows.size:
        yield {"code": code, "count": rows.size, "refs": [study.refs[r] for r in rows[:MAX_NAMED]]}


def _about_members(code: str, study: Study, chosen: Sequence[bool] | Bools) -> Iterator[Caveat]:
    keys = [member.key for member, is_in in zip(study.members, chosen, strict=True) if is_in]
    if keys:
        yield {"code": code, "members": keys}


def _rows_of_actions(study: Study, chosen: Bools) -> Bools:
    return np.bincount(study.actions.rows[chosen], minlength=len(study.refs)) > 0


def _rating_gaps(study: Study, panel: Panel) -> Iterator[Caveat]:
    yield from _about_rows("unrated", study, ~panel.rated)
    yield from _about_rows("partly_rated", study, panel.rated & ~panel.counts.all(axis=0))


def _action_gaps(study: Study, panel: Panel) -> Iterator[Caveat]:
    actions = study.actions
    burdens = METHODS[BURDEN].function(panel).scores
    yield from _about_rows("no_rated_action", study, panel.rated & np.isnan(burdens))

    unscored = np.isnan(actions.scores)
    gaps = ~unscored.all(axis=(0, 2)) & unscored.any(axis=(0, 2)) & ~actions.dropped
    yield from _about_rows("action_partly_rated", study, _rows_of_actions(study, gaps))

    rerated = complete(actions.ratings_after)
    gaps = (actions.ratings_after != MISSING).any(axis=(0, 2)) & ~rerated.all(axis=0)
    yield from _about_rows("after_partly_rated", study, _rows_of_actions(study, gaps))
    if study.settings.grey_bounds != "scale":
        late = np.asarray(rerated.any(axis=1) & ~panel.counts.any(axis=1))
        yield from _about_members("borrowed_bounds", study, late)


def _member_weighting(study: Study, weights: TeamWeights) -> Iterator[Caveat]:
    members, mode = weights.members, study.settings.member_weighting
    if mode == "auto" and members.basis != "direct":
        unweighted = [member.weight is None for member in study.members]
        if not all(unweighted):
            yield {"code": "direct_weights_unused"}
    if members.basis == "equal" and mode != "equal" and len(study.members) > 1:
        yield {"code": "equal_member_weights", "members": list(members.lacking_scores)}
        if any(member.failed_test for member in study.members):
            yield {"code": "failed_test"}
    yield from _about_members("weightless_members", study, members.weights == 0)
    if members.basis != "competence" or not study.members:
        return
    if not any(expert.complete for expert in members.experts):
        yield {"code": "no_expert"}
    for position, expert in enumerate(members.experts):
        if not expert.complete:
            yield {"code": "expert_incomplete", "expert": position}
        yield from _inconsistent(expert, subject="competence", expert=position)


def _factor_weighting(study: Study, weights: TeamWeights) -> Iterator[Caveat]:
    model = study.settings.model
    if not model.weighs_factors:
        return
    if study.settings.factor_weights is None:
        judgements = weights.factor_judgements
        if model.reads_own_weights:
            silent = [not judgement.complete for judgement in judgements]
            yield from _about_members("equal_factor_weights", study, silent)
        yield from _inconsistent_members(study, judgements, "factors")
    own = next(key for key, method in METHODS.items() if method.weights == OWN_WEIGHTS)
    used = {own: weights.factors.max(axis=0, initial=0)} if study.members else {}
    pooled = weights.pooled
    used |= {key: pooled[each.weights] for key, each in METHODS.items() if each.weights in pooled}
    for column, factor in enumerate(study.settings.model.factor_keys):
        methods = [key for key, vector in used.items() if vector[column] <= TOLERANCE]
        if methods:
            yield {"code": "factor_ignored", "factor": factor, "methods": methods}


def _action_weighting(study: Study, weights: TeamWeights) -> Iterator[Caveat]:
    judgements = weights.action_judgements
    has_scored = [not np.isnan(own).all() for own in study.actions.scores]
    fell_back = [s and not j.complete for s, j in zip(has_scored, judgements, strict=True)]
    yield from _about_members("equal_action_weights", study, fell_back)
    yield from _inconsistent_members(study, judgements, "actions")


def _shortlist(study: Study, weights: TeamWeights) -> Iterator[Caveat]:
    if len(weights.shortlist) > MAX_SHORTLIST:
        yield {
            "code": "shortlist_too_long",
            "count": len(weights.shortlist),
            "limit": MAX_SHORTLIST,
        }
    elif weights.shortlist:
        judgements = weights.shortlist_judgements
        voices = zip(judgements, weights.members.weights, strict=True)
        if any(judgement.complete and weight > 0 for judgement, weight in voices):
            left_out = [not judgement.complete for judgement in judgements]
            yield from _about_members("shortlist_incomplete", study, left_out)
        else:
            yield {"code": "shortlist_not_compared"}
        yield from _inconsistent_members(study, judgements, "shortlist")


def _inconsistent_members(
    study: Study, judgements: Sequence[Judgement], subject: str
) -> Iterator[Caveat]:
    for member, judgement in zip(study.members, judgements, strict=True):
        yield from _inconsistent(judgement, subject=subject, member=member.key)


def _inconsistent(judgement: Judgement, **whose: str | int) -> Iterator[Caveat]:
    if judgement.at_odds:
        ratio, answer = judgement.consistency_ratio, list(judgement.at_odds)
        yield {"code": "inconsistent", **whose, "ratio": ratio, "answer": answer}


def _little_to_compare(panel: Panel, ranks: Mapping[str, Ints]) -> Iterator[Caveat]:
    values = panel.team_values[panel.rated]
    if len(values) == 1:
        yield {"code": "single_row"}
    if len(values) < 2:
        return
    for factor, column in zip(panel.model.factor_keys, values.T, strict=True):
        if np.ptp(column) <= TOLERANCE:
            yield {"code": "constant_factor", "factor": factor}
    # Ties among a few classes are no news.
    tied = [key for key, row in ranks.items() if not METHODS[key].letters and _has_ties(row)]
    if tied:
        yield {"code": "ties", "methods": tied}


def _has_ties(ranks: Ints) -> bool:
    return bool(np.bincount(ranks[ranks != UNRANKED]).max(initial=0) > 1)
