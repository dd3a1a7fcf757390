"""Where the weights come from: the members', each member's own, and the team's pooled ones."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.core.figures import format_number
from apps.library.risk_models.factors import FACTORS
from apps.results.document import Labels
from apps.results.wording import MEMBER_BASIS_SENTENCES, criterion_name
from apps.results.working.tables import Table, figure, figures, triangle
from apps.scoring.engine import Evaluation
from apps.scoring.methods import METHODS
from apps.scoring.weights import Judgement, buckley_triangles, chang_extents

_POOLING = {
    "grey_fuzzy_ahp": gettext_lazy(
        "Each cell holds the members' least l, weighted mean m and greatest u."
    ),
    "fuzzy_topsis": gettext_lazy("Each cell is the weighted mean of the members' triangles."),
}


def weights_working(evaluation: Evaluation, labels: Labels, *, competence: bool) -> list[Table]:
    """`competence` says whether the reader may see everyone's competence scores."""
    by_competence = competence and evaluation.weights.members.basis == "competence"
    members = _by_competence if by_competence else _member_weights
    compared = list(_own_weights(evaluation, labels))
    if compared:
        explanation = _(
            "A cell says how much more the row matters than the column, as a triangle (l; m; u). "
            "r is the row's geometric mean, and w = (r.l / Σ r.u; r.m / Σ r.m; r.u / Σ r.l). "
            "The weight is l + m + u of w, scaled so that the weights sum to 1."
        )
        compared[0] = replace(compared[0], explanation=explanation)
    return [members(evaluation, labels), *compared]


def pooled_working(evaluation: Evaluation, key: str) -> list[Table]:
    """How the team's comparisons give a method its weights, if they do."""
    weights = evaluation.weights
    key = METHODS[key].weights or key
    if (matrix := weights.pooled_matrices.get(key)) is None:
        return []
    names: Sequence[StrOrPromise] = _factor_names(evaluation)
    title = _("The team's pooled comparisons")
    if key in _POOLING:
        rows = [
            [name, *map(triangle, [*cells, extent]), *figures([least, weight])]
            for name, cells, extent, least, weight in zip(
                names, matrix, *chang_extents(matrix), weights.pooled[key], strict=True
            )
        ]
        chang = _(
            "S is the row's sum R as (R.l / Σ R.u; R.m / Σ R.m; R.u / Σ R.l). V(a ≥ b) is 1 if "
            "a.m ≥ b.m, 0 if b.l ≥ a.u, and else (b.l − a.u) / ((a.m − a.u) − (b.m − b.l)). "
            "The weight is the row's least V, scaled so that the weights sum to 1."
        )
        headers = [_("Factor"), *names, _("Extent S"), _("Least V"), _("Weight")]
        return [Table(title, headers, rows, explanation=f"{_POOLING[key]} {chang}")]

    if key == "ahp_rpn":
        corner, names = _("No."), weights.shortlist
        vector = weights.priorities[~np.isnan(weights.priorities)]
    else:
        corner, vector = _("Factor"), weights.pooled[key]
    rows = [[name, *figures([*matrix[n], vector[n]])] for n, name in enumerate(names)]
    explanation = _(
        "Each cell is the weighted geometric mean of the members' middle values. The weights are "
        "the principal eigenvector: the matrix times them gives the same multiple of each."
    )
    return [Table(title, [corner, *names, _("Weight")], rows, explanation=explanation)]


def _factor_names(evaluation: Evaluation) -> list[str]:
    return [str(FACTORS[key].name) for key in evaluation.panel.model.factor_keys]


def _member_weights(evaluation: Evaluation, labels: Labels) -> Table:
    members = evaluation.weights.members
    return Table(
        _("Member weights"),
        [_("Member"), _("Weight")],
        [[name, figure(w)] for name, w in zip(labels.members, members.weights, strict=True)],
        explanation=MEMBER_BASIS_SENTENCES[members.basis],
    )


def _by_competence(evaluation: Evaluation, labels: Labels) -> Table:
    study, members = evaluation.study, evaluation.weights.members
    criteria, rows = study.competence_criteria, []
    for name, member, weight in zip(labels.members, study.members, members.weights, strict=True):
        scores = np.array([(member.competence or {})[key] for key in criteria], dtype=float)
        total = float(scores @ members.criterion_weights)
        rows.append([name, *map(format_number, scores), figure(total), figure(weight)])
    names = [criterion_name(key, labels.criteria) for key in criteria]
    return Table(
        _("Member weights"),
        [_("Member"), *names, _("Weighted sum"), _("Weight")],
        rows,
        footer=[_("Weight of the criterion"), *figures(members.criterion_weights), "", ""],
        explanation=_(
            "A member's weight is the weighted sum of their competence scores, divided by the "
            "team's total. A criterion's weight is the mean of the experts' weights for it."
        ),
    )


def _own_weights(evaluation: Evaluation, labels: Labels) -> Iterator[Table]:
    study, weights = evaluation.study, evaluation.weights

    def named(keys: Sequence[str]) -> list[str]:
        return [criterion_name(key, labels.criteria) for key in keys]

    if weights.members.basis == "competence":
        title, criteria = _("Competence criteria, by %(name)s"), named(study.competence_criteria)
        yield from _buckley(title, criteria, labels.experts, weights.members.experts)
    if study.settings.factor_weights is None and study.settings.model.weighs_factors:
        title, criteria = _("Factor weights of %(name)s"), _factor_names(evaluation)
        yield from _buckley(title, criteria, labels.members, weights.factor_judgements)
    title, criteria = _("Action criteria, by %(name)s"), named(study.action_criteria)
    yield from _buckley(title, criteria, labels.members, weights.action_judgements)


def _buckley(
    title: str, criteria: Sequence[str], people: Sequence[str], judgements: Sequence[Judgement]
) -> Iterator[Table]:
    for name, judgement in zip(people, judgements, strict=True):
        if judgement.matrix is None:
            continue
        means, fuzzy = buckley_triangles(judgement.matrix)
        yield Table(
            title % {"name": name},
            [_("Criterion"), *criteria, "r", "w", _("Weight")],
            [
                [
                    criterion,
                    *(f"({'; '.join(map(format_number, cell))})" for cell in judgement.matrix[row]),
                    triangle(means[row]),
                    triangle(fuzzy[row]),
                    figure(judgement.weights[row]),
                ]
                for row, criterion in enumerate(criteria)
            ],
        )
