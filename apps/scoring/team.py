"""How much each member weighs, and what each member and the whole team give weight to."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from apps.scoring.inputs import Comparison, Floats, Member, Settings, Study
from apps.scoring.scales import COMPETENCE_CRITERIA, MAX_SHORTLIST
from apps.scoring.weights import (
    Judgement,
    chang,
    crisp_ahp,
    equal_weights,
    judge,
    normalise,
    pool_envelope,
    pool_geometric,
    pool_mean,
)

Basis = Literal["direct", "competence", "equal"]


@dataclass(frozen=True, eq=False)
class MemberWeights:
    weights: Floats
    """(members,), summing to 1."""
    basis: Basis
    criterion_weights: Floats
    """(competence criteria,): the mean over the experts who answered every pair."""
    experts: tuple[Judgement, ...]
    lacking_scores: tuple[str, ...]
    """Keys of the members without a score on every competence criterion."""


@dataclass(frozen=True, eq=False)
class TeamWeights:
    members: MemberWeights
    factor_judgements: tuple[Judgement, ...]
    action_judgements: tuple[Judgement, ...]
    shortlist_judgements: tuple[Judgement, ...]
    factors: Floats
    """(members, factors): each member's own, or the set `factor_weights` for all."""
    actions: Floats
    """(members, action criteria)"""
    pooled: Mapping[str, Floats]
    """Method key -> (factors,), for the methods that work on team values."""
    pooled_matrices: Mapping[str, Floats]
    """Method key -> the matrix behind its weights or priorities, unless those were set."""
    shortlist: tuple[str, ...]
    priorities: Floats
    """(rows,): AHP priorities, NaN outside the shortlist."""


def member_weights(
    members: Sequence[Member],
    experts: Sequence[Sequence[Comparison]],
    settings: Settings,
    criteria: Sequence[str] = COMPETENCE_CRITERIA,
) -> MemberWeights:
    judgements = tuple(judge(criteria, answers, settings.comparison_scale) for answers in experts)
    answered = [judgement.weights for judgement in judgements if judgement.complete]
    criterion_weights = np.mean(answered, axis=0) if answered else equal_weights(len(criteria))
    scores = np.array(
        [[(member.competence or {}).get(key) for key in criteria] for member in members],
        dtype=float,
    ).reshape(len(members), len(criteria))
    lacking = tuple(m.key for m, own in zip(members, scores, strict=True) if np.isnan(own).any())
    direct = np.array([member.weight for member in members], dtype=float)

    basis: Basis
    if settings.member_weighting == "auto" and not np.isnan(direct).any() and direct.any():
        basis, weights = "direct", direct
    elif settings.member_weighting != "equal" and not lacking:
        basis, weights = "competence", scores @ criterion_weights
    else:
        basis, weights = "equal", np.ones(len(members))
    return MemberWeights(normalise(weights), basis, criterion_weights, judgements, lacking)


def weigh_team(study: Study) -> TeamWeights:
    settings, scale = study.settings, study.settings.comparison_scale
    members = member_weights(study.members, study.experts, settings, study.competence_criteria)
    shortlist = _shortlist(study)
    comparable = shortlist if len(shortlist) <= MAX_SHORTLIST else ()
    # A project may hold comparisons and weights from a model that it has since left.
    keys, is_weighed = settings.model.factor_keys, settings.model.weighs_factors
    on_factors = tuple(
        judge(keys, m.factor_comparisons if is_weighed else (), scale) for m in study.members
    )
    on_actions = tuple(
        judge(study.action_criteria, m.action_comparisons, scale) for m in study.members
    )
    on_shortlist = tuple(
        judge(comparable, m.failure_mode_comparisons, scale) for m in study.members
    )

    factors = _stack(on_factors, len(keys))
    matrices, shares = matrices_to_pool(on_factors, members.weights, len(keys))
    pooled_matrices = {
        "grey_fuzzy_ahp": pool_envelope(matrices, shares),
        "fuzzy_topsis": pool_mean(matrices, shares),
        "promethee": pool_geometric(matrices, shares),
    }
    pooled = {
        "grey_fuzzy_ahp": chang(pooled_matrices["grey_fuzzy_ahp"]),
        "fuzzy_topsis": chang(pooled_matrices["fuzzy_topsis"]),
        "promethee": crisp_ahp(pooled_matrices["promethee"]),
    }
    if settings.factor_weights is not None and is_weighed:
        fixed = normalise(np.array([settings.factor_weights[f] for f in keys], dtype=float))
        factors[:] = fixed
        pooled, pooled_matrices = dict.fromkeys(pooled, fixed), {}

    priorities = np.full(len(study.refs), np.nan)
    if comparable:
        matrices, shares = matrices_to_pool(on_shortlist, members.weights, len(comparable))
        rows = [study.refs.index(ref) for ref in comparable]
        pooled_matrices["ahp_rpn"] = pool_geometric(matrices, shares)
        priorities[rows] = crisp_ahp(pooled_matrices["ahp_rpn"])

    return TeamWeights(
        members=members,
        factor_judgements=on_factors,
        action_judgements=on_actions,
        shortlist_judgements=on_shortlist,
        factors=factors,
        actions=_stack(on_actions, len(study.action_criteria)),
        pooled=pooled,
        pooled_matrices=pooled_matrices,
        shortlist=shortlist,
        priorities=priorities,
    )


def matrices_to_pool(
    judgements: Sequence[Judgement], weights: Floats, size: int
) -> tuple[Floats, Floats]:
    """The matrices of those who compared and carry weight, with their shares.

    If there is nobody, one matrix that holds everything equal stands in.
    """
    voices = [
        (judgement.matrix, weight)
        for judgement, weight in zip(judgements, weights, strict=True)
        if judgement.complete and weight > 0
    ]
    if not voices:
        return np.ones((1, size, size, 3)), np.ones(1)
    matrices, shares = zip(*voices, strict=True)
    return np.array(matrices), normalise(np.array(shares))


def _stack(judgements: Sequence[Judgement], size: int) -> Floats:
    return np.array([j.weights for j in judgements]).reshape(len(judgements), size)


def _shortlist(study: Study) -> tuple[str, ...]:
    chosen = set(study.shortlist) or {
        ref
        for member in study.members
        for a, b, _ in member.failure_mode_comparisons
        for ref in (a, b)
    }
    return tuple(ref for ref in study.refs if ref in chosen) if chosen else ()
