"""What the results page shows around its table."""

from collections.abc import Collection, Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.figures import format_score
from apps.library.risk_models.base import WordedModel
from apps.results.document import in_order_of_work
from apps.results.schema import CriterionWeights, StudyResult
from apps.results.wording import MEMBER_BASIS_SENTENCES, criterion_name
from apps.results.working.tables import Table

FLAGGED_SHOWN = 5


def around_the_table(
    document: StudyResult, model: WordedModel, answered: Collection[int]
) -> dict[str, Any]:
    """`answered` holds the failure modes that have an action or an accepted risk."""
    warnings = zip(document["warnings"], document["warning_details"], strict=True)
    return {
        "flagged": flagged_rows(document, answered),
        # Crossings have a notice of their own.
        "warnings": [text for text, detail in warnings if detail["code"] != "threshold_crossed"],
        "weights": weight_bars(document, model),
        "weight_tables": weight_tables(document, model),
    }


def flagged_rows(document: StudyResult, answered: Collection[int]) -> dict[str, Any]:
    """Those that the ranking buries come first: they are the ones that could be missed."""
    rows = in_order_of_work([row for row in document["failure_modes"] if row["flagged"]])[::-1]
    shown = [{**row, "answered": row["id"] in answered} for row in rows[:FLAGGED_SHOWN]]
    return {"rows": shown, "more": len(rows) > FLAGGED_SHOWN}


def weight_bars(document: StudyResult, model: WordedModel) -> dict[str, Any]:
    names, weights = document["names"]["members"], document["weights"]
    weighed = model.factors if model.rules.weighs_factors else ()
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
    tables = [per_member(_("Weights of the action criteria"), action, criteria(action["team"]))]
    if model.rules.weighs_factors:
        factors = [factor.name for factor in model.factors]
        tables.insert(0, per_member(_("Weights of the risk factors"), weights["factor"], factors))
    if weights["member_basis"] == "competence":
        row = [_("Mean of the experts"), *map(format_score, competence.values())]
        title = _("Weights of the competence criteria")
        tables.append(Table(title, [_("Source"), *criteria(competence)], [row]))
    return tables
