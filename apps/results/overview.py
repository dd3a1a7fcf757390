"""What the results page shows around its table."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.core.figures import format_score
from apps.library.risk_models.base import WordedModel
from apps.results.document import in_order_of_work
from apps.results.schema import CriterionWeights, FailureModeResult, StudyResult
from apps.results.wording import MEMBER_BASIS_SENTENCES, criterion_name
from apps.results.working.tables import Table
from apps.scoring.caveats import is_about_other_methods

HEADING_ROWS = 5


def around_the_table(
    document: StudyResult, model: WordedModel, answered: Collection[int]
) -> dict[str, Any]:
    """`answered` holds the failure modes that have an action or an accepted risk."""
    rows, today = document["failure_modes"], document["counts"]["bands_today"]
    before = Counter(row["risk"]["band"] for row in rows)
    return {
        "bands": [(band, today.get(key, 0), before[key]) for key, band in model.bands.items()],
        "flagged": _heading_rows([row for row in rows if row["flagged"]], answered),
        "overlooked": _heading_rows([row for row in rows if row["overlooked"]], answered),
        "warnings": _warnings(document, model),
        "weights": weight_bars(document, model),
        "weight_tables": weight_tables(document, model),
    }


def _heading_rows(rows: Sequence[FailureModeResult], answered: Collection[int]) -> dict[str, Any]:
    """Those that the ranking buries come first: they are the ones that could be missed."""
    buried = in_order_of_work(rows)[::-1][:HEADING_ROWS]
    shown = [{**row, "answered": row["id"] in answered} for row in buried]
    return {"rows": shown, "more": len(rows) > HEADING_ROWS}


def _warnings(document: StudyResult, model: WordedModel) -> list[str]:
    return [
        text
        for text, detail in zip(document["warnings"], document["warning_details"], strict=True)
        if detail["code"] != "threshold_crossed"  # it has a notice of its own
        and (model.rules.reads_own_weights or not is_about_other_methods(detail))
    ]


def weight_bars(document: StudyResult, model: WordedModel) -> dict[str, Any]:
    names, weights = document["names"]["members"], document["weights"]
    weighed = model.factors if model.rules.reads_own_weights else ()
    return {
        "basis": MEMBER_BASIS_SENTENCES[weights["member_basis"]],
        "members": [(names[key], weight) for key, weight in document["member_weights"].items()],
        "factors": [(each.name, weights["factor"]["team"][each.key]) for each in weighed],
    }


def weight_tables(document: StudyResult, model: WordedModel) -> list[Table]:
    weights, names = document["weights"], document["names"]

    def per_member(title: str, table: CriterionWeights, headers: list[Any]) -> Table:
        return Table(
            title,
            [_("Member"), *headers, _("Consistency ratio")],
            [
                [
                    names["members"][key],
                    *map(format_score, own.values()),
                    format_score(table["consistency"][key]),
                ]
                for key, own in table["members"].items()
            ],
            footer=[_("Weighted mean"), *map(format_score, table["team"].values()), ""],
        )

    def criteria(keys: Mapping[str, float]) -> list[str]:
        return [criterion_name(key, names["criteria"]) for key in keys]

    action, competence = weights["action"], weights["competence"]
    tables = []
    if model.rules.reads_own_weights:
        factors = [factor.name for factor in model.factors]
        tables.append(per_member(_("Weights of the risk factors"), weights["factor"], factors))
    if model.figures:  # the burden of acting is part of its score
        title = _("Weights of the action criteria")
        tables.append(per_member(title, action, criteria(action["team"])))
    if weights["member_basis"] == "competence":
        row = [_("Mean of the experts"), *map(format_score, competence.values())]
        title = _("Weights of the competence criteria")
        tables.append(Table(title, [_("Source"), *criteria(competence)], [row]))
    return tables
