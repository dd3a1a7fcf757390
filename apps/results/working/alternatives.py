"""The comparison methods, factor by factor."""

from collections.abc import Callable, Sequence
from math import isnan

import numpy as np
from django.utils.translation import gettext as _

from apps.library.builtin import FACTOR_NAMES
from apps.results.wording import METHOD_NAMES, format_number
from apps.results.working.tables import Table, figure, figures, triangle
from apps.results.working.weights import pooled_working
from apps.scoring.action_priority import LETTERS
from apps.scoring.alternatives import partial_flows
from apps.scoring.engine import Evaluation


def alternative_working(evaluation: Evaluation, key: str, row: int) -> list[Table]:
    """Empty where the method gives this row no score."""
    if isnan(evaluation.outcomes[key].scores[row]):
        return []
    return [WORKINGS[key](evaluation, key, row), *pooled_working(evaluation, key)]


def _table(key: str, explanation: str, lines: dict[str, Sequence[str]], *sums: str) -> Table:
    rows = [[label, *cells] for label, cells in lines.items()]
    headers = [_("Step"), *map(str, FACTOR_NAMES.values())]
    return Table(METHOD_NAMES[key], headers, rows, explanation=explanation, sums=sums)


def _team_values(evaluation: Evaluation, row: int) -> dict[str, Sequence[str]]:
    return {_("Team value"): figures(evaluation.panel.team_values[row])}


def _classic(evaluation: Evaluation, key: str, row: int) -> Table:
    product = " × ".join(figures(evaluation.panel.team_values[row]))
    return _table(
        key,
        _("A team value is the mean of the members' values, by member weight."),
        _team_values(evaluation, row),
        f"{product} = {figure(evaluation.outcomes[key].scores[row])}",
    )


def _ahp_rpn(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    terms = [outcome.tables["priorities"][row], *evaluation.panel.team_values[row]]
    return _table(
        key,
        _(
            "The priority, the first number, is the principal eigenvector of the members' pooled "
            "comparisons of the shortlist."
        ),
        _team_values(evaluation, row),
        f"{' × '.join(figures(terms))} = {figure(outcome.scores[row])}",
    )


def _grey(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    tables = outcome.tables
    products = tables["weights"] * tables["gamma"][row]
    return _table(
        key,
        _(
            "γ = (Δmin + ζ × Δmax) / (Δ + ζ × Δmax), with ζ = %(zeta)s. Over all team values, "
            "Δmin = %(smallest)s and Δmax = %(largest)s."
        )
        % {
            "zeta": format_number(evaluation.panel.zeta),
            "smallest": format_number(tables["delta_min"].item()),
            "largest": format_number(tables["delta_max"].item()),
        },
        {
            **_team_values(evaluation, row),
            "Δ": figures(tables["delta"][row]),
            "γ": figures(tables["gamma"][row]),
            _("Weight"): figures(tables["weights"]),
            _("Weight × γ"): figures(products),
        },
        f"{' + '.join(figures(products))} = {figure(outcome.scores[row])}",
    )


def _fuzzy_topsis(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    tables = outcome.tables
    team = np.array([corner[row] for corner in evaluation.panel.team_triangles]).T
    greatest = tables["greatest_u"]
    weighted = team * (tables["weights"] / np.where(greatest > 0, greatest, 1))[:, None]
    to_worst, to_harmless = (np.sqrt(((weighted - end) ** 2).mean(axis=1)) for end in (1, 0))
    d_plus, d_minus = figure(tables["d_plus"][row]), figure(tables["d_minus"][row])
    return _table(
        key,
        _(
            "The team's triangle is divided by the factor's greatest u and multiplied by its "
            "weight. A distance is the root of the mean squared difference of the three corners."
        ),
        {
            _("Team triangle"): [triangle(corners) for corners in team],
            _("Greatest u"): figures(greatest),
            _("Weight"): figures(tables["weights"]),
            _("Weighted triangle"): [triangle(corners) for corners in weighted],
            _("Distance to (1; 1; 1)"): figures(to_worst),
            _("Distance to (0; 0; 0)"): figures(to_harmless),
        },
        f"d⁺ = {' + '.join(figures(to_worst))} = {d_plus}",
        f"d⁻ = {' + '.join(figures(to_harmless))} = {d_minus}",
        f"d⁻ / (d⁺ + d⁻) = {d_minus} / ({d_plus} + {d_minus}) = {figure(outcome.scores[row])}",
    )


def _promethee(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    tables, net = outcome.tables, figure(outcome.scores[row])
    leads = tables["weights"] * (tables["z"][row] - tables["mean_z"])
    count = int(evaluation.panel.rated.sum())
    leaving, entering = (figure(flow[row]) for flow in partial_flows(outcome))
    return _table(
        key,
        _(
            "z places the team value between the least (0) and the greatest (1). The net flow is "
            "the sum of the last line times n / (n − 1), for n rated failure modes."
        ),
        {
            **_team_values(evaluation, row),
            _("Least"): figures(tables["least"]),
            _("Greatest"): figures(tables["greatest"]),
            "z": figures(tables["z"][row]),
            _("Mean z"): figures(tables["mean_z"]),
            _("Weight"): figures(tables["weights"]),
            _("Weight × (z − mean z)"): figures(leads),
        },
        f"{figure(leads.sum())} × {count} / {max(count - 1, 1)} = {net}",
        _("Leaving flow %(leaving)s − entering flow %(entering)s = %(net)s")
        % {"leaving": leaving, "entering": entering, "net": net},
    )


def _action_priority(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    o, s, d = rounded = [format_number(value) for value in outcome.tables["rounded"][row]]
    return _table(
        key,
        _("The team values are rounded half up and looked up in the action priority table."),
        {**_team_values(evaluation, row), _("Rounded"): rounded},
        f"S {s}, O {o}, D {d} → {LETTERS[int(outcome.scores[row])]}",
    )


WORKINGS: dict[str, Callable[[Evaluation, str, int], Table]] = {
    "classic": _classic,
    "grey_equal": _grey,
    "grey_fuzzy_ahp": _grey,
    "fuzzy_topsis": _fuzzy_topsis,
    "promethee": _promethee,
    "ahp_rpn": _ahp_rpn,
    "action_priority": _action_priority,
}
