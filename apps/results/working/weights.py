"""Where the member weights and each member's factor weights come from."""

from collections.abc import Iterator

import numpy as np
from django.utils.translation import gettext as _

from apps.results.document import Labels
from apps.results.wording import (
    FACTOR_NAMES,
    MEMBER_BASIS_SENTENCES,
    criterion_name,
    format_number,
)
from apps.results.working.tables import Table, figure, figures, triangle
from apps.scoring.engine import Evaluation
from apps.scoring.weights import buckley_triangles


def weights_working(evaluation: Evaluation, labels: Labels, *, competence: bool) -> list[Table]:
    """`competence` says whether the reader may see everyone's competence scores."""
    by_competence = competence and evaluation.weights.members.basis == "competence"
    members = _by_competence if by_competence else _member_weights
    return [members(evaluation, labels), *_factor_weights(evaluation, labels)]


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
            "team's total."
        ),
    )


def _factor_weights(evaluation: Evaluation, labels: Labels) -> Iterator[Table]:
    if evaluation.study.settings.factor_weights is not None:
        return
    explanation = _(
        "A cell says how much more the row matters than the column, as a triangle (l; m; u). "
        "r is the row's geometric mean, and w = (r.l / Σ r.u; r.m / Σ r.m; r.u / Σ r.l). "
        "β is l + m + u of w, scaled so that the three sum to 1."
    )
    for name, judgement in zip(labels.members, evaluation.weights.factor_judgements, strict=True):
        if judgement.matrix is None:
            continue
        means, fuzzy = buckley_triangles(judgement.matrix)
        yield Table(
            _("Factor weights of %(name)s") % {"name": name},
            [_("Factor"), *FACTOR_NAMES.values(), "r", "w", "β"],
            [
                [
                    factor,
                    *(f"({'; '.join(map(format_number, cell))})" for cell in judgement.matrix[row]),
                    triangle(means[row]),
                    triangle(fuzzy[row]),
                    figure(judgement.weights[row]),
                ]
                for row, factor in enumerate(FACTOR_NAMES.values())
            ],
            explanation=explanation,
        )
        explanation = ""
