"""Each ranking method's name, and its working factor by factor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.core.figures import format_number
from apps.library.risk_models.factors import FACTORS
from apps.results.working.tables import Table, figure, figures, triangle
from apps.scoring.engine import Evaluation
from apps.scoring.methods.action_priority import LETTERS
from apps.scoring.methods.promethee import partial_flows


def _table(
    evaluation: Evaluation, key: str, explanation: str, lines: dict[str, Sequence[str]], *sums: str
) -> Table:
    rows = [[label, *cells] for label, cells in lines.items()]
    headers = [_("Step"), *(FACTORS[each].name for each in evaluation.panel.model.factor_keys)]
    return Table(METHOD_NAMES[key], headers, rows, explanation=explanation, sums=sums)


def _team_values(evaluation: Evaluation, row: int) -> dict[str, Sequence[str]]:
    return {_("Team value"): figures(evaluation.panel.team_values[row])}


def _classic(evaluation: Evaluation, key: str, row: int) -> Table:
    product = " × ".join(figures(evaluation.panel.team_values[row]))
    return _table(
        evaluation,
        key,
        _("A team value is the mean of the members' values, by member weight."),
        _team_values(evaluation, row),
        f"{product} = {figure(evaluation.outcomes[key].scores[row])}",
    )


def _ahp_rpn(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    terms = [outcome.tables["priorities"][row], *evaluation.panel.team_values[row]]
    return _table(
        evaluation,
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
        evaluation,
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
        evaluation,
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


def _fuzzy_vikor(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    tables, team = outcome.tables, np.array(evaluation.panel.team_triangles)[:, row]
    sums, (low, middle, high) = {"S": "total", "R": "largest"}, figures(tables["q"][:, row])
    return _table(
        evaluation,
        key,
        _(
            "d = weight × (greatest − team triangle) / span, where the span is the greatest u less "
            "the least l. S is the sum of d, and R the greatest d. Q is the mean of the two, each "
            "less its least triangle and divided by its span. Triangles subtract as "
            "(l − u′; m − m′; u − l′)."
        ),
        {
            _("Team triangle"): [triangle(corners) for corners in team.T],
            _("Greatest"): [triangle(corners) for corners in tables["greatest"].T],
            _("Span"): figures(tables["span"]),
            _("Weight"): figures(tables["weights"]),
            "d": [triangle(corners) for corners in tables["distances"][..., row].T],
        },
        *(
            _("%(name)s = %(own)s. The least of all is %(least)s, and the greatest u %(top)s.")
            % {
                "name": name,
                "own": triangle(tables[table][:, row]),
                "least": triangle(np.nanmin(tables[table], axis=-1)),
                "top": figure(np.nanmax(tables[table][2])),
            }
            for name, table in sums.items()
        ),
        f"Q = {triangle(tables['q'][:, row])}",
        f"({low} + 2 × {middle} + {high}) / 4 = {figure(outcome.scores[row])}",
    )


def _promethee(evaluation: Evaluation, key: str, row: int) -> Table:
    outcome = evaluation.outcomes[key]
    tables, net = outcome.tables, figure(outcome.scores[row])
    leads = tables["weights"] * (tables["z"][row] - tables["mean_z"])
    count = int(evaluation.panel.rated.sum())
    leaving, entering = (figure(flow[row]) for flow in partial_flows(outcome))
    return _table(
        evaluation,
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
        evaluation,
        key,
        _("The team values are rounded half up and looked up in the action priority table."),
        {**_team_values(evaluation, row), _("Rounded"): rounded},
        f"S {s}, O {o}, D {d} → {LETTERS[int(outcome.scores[row])]}",
    )


@dataclass(frozen=True)
class MethodWording:
    name: StrOrPromise
    summary: StrOrPromise
    working: Callable[[Evaluation, str, int], Table] | None = None
    """None for those whose working is the hybrid model's own."""
    why_no_score: StrOrPromise = ""


WORDINGS = {
    "rpn1": MethodWording(
        gettext_lazy("RPN1"),
        gettext_lazy("The risk, from each member's own ratings and weights. Lower is more urgent."),
    ),
    "rpn2": MethodWording(
        gettext_lazy("RPN2"), gettext_lazy("The burden of the corrective action. Lower is sooner.")
    ),
    "rpn3": MethodWording(
        gettext_lazy("RPN3"),
        gettext_lazy("The order of work: the risk, adjusted by the burden. Lower is more urgent."),
    ),
    "classic": MethodWording(
        gettext_lazy("Classic RPN"),
        gettext_lazy("The product of the team's three values. Higher is more urgent."),
        _classic,
    ),
    "grey_equal": MethodWording(
        gettext_lazy("Grey, equal weights"),
        gettext_lazy(
            "Nearness to a harmless rating, with the factors weighing the same. "
            "Lower is more urgent."
        ),
        _grey,
    ),
    "grey_fuzzy_ahp": MethodWording(
        gettext_lazy("Grey, fuzzy AHP"),
        gettext_lazy(
            "Nearness to a harmless rating, with the team's pooled weights. Lower is more urgent."
        ),
        _grey,
    ),
    "fuzzy_topsis": MethodWording(
        gettext_lazy("Fuzzy TOPSIS"),
        gettext_lazy("Nearness to the worst possible case. Higher is more urgent."),
        _fuzzy_topsis,
    ),
    "promethee": MethodWording(
        gettext_lazy("PROMETHEE"),
        gettext_lazy("How far it outranks the other failure modes. Higher is more urgent."),
        _promethee,
    ),
    "ahp_rpn": MethodWording(
        gettext_lazy("AHP-RPN"),
        gettext_lazy("Classic RPN times its priority within the shortlist. Higher is more urgent."),
        _ahp_rpn,
        gettext_lazy("It scores only the failure modes on the team's shortlist."),
    ),
    "action_priority": MethodWording(
        gettext_lazy("Action priority"),
        gettext_lazy("High, medium or low, from a table that puts severity first."),
        _action_priority,
        gettext_lazy("Its table needs a scale whose values end at 10."),
    ),
    "fuzzy_vikor": MethodWording(
        gettext_lazy("Fuzzy VIKOR"),
        gettext_lazy(
            "Distance from the worst case rated, in all and on its mildest factor. "
            "Lower is more urgent."
        ),
        _fuzzy_vikor,
    ),
}
METHOD_NAMES = {key: each.name for key, each in WORDINGS.items()}
