"""How far the ranking can be trusted: the other methods, and the sensitivity analyses."""

from dataclasses import replace
from typing import cast

from django.utils.translation import gettext as _

from apps.reports.content.bands import badge
from apps.reports.content.tables import Cell, Column, Kind, Row, Table
from apps.reports.subject import Subject
from apps.results.comparison.ranks import MethodComparison, compare_methods
from apps.results.comparison.words import comparison_sentences
from apps.results.methods import METHOD_NAMES
from apps.results.schema import StudyResult
from apps.results.wording import ACTION_PRIORITY_LABELS
from apps.sensitivity.summary import summary_sentences
from apps.sensitivity.wording import what_priority_means


def comparison_of(subject: Subject) -> MethodComparison | None:
    if subject.model.rules.has_own_levels:  # no other method can rank its ratings
        return None
    # Only a stored result has ids.
    rows = [{**row, "id": place} for place, row in enumerate(subject.result["failure_modes"])]
    return compare_methods(cast(StudyResult, {**subject.result, "failure_modes": rows}))


def comparison_tables(subject: Subject) -> tuple[Table, Table, Table] | None:
    """The findings, the ranks and the correlations."""
    if not (comparison := comparison_of(subject.whole or subject)):
        return None
    found, agreement = findings(comparison), correlations(comparison)
    if subject.whole:  # the findings would name and count failure modes that are not printed
        found = replace(found, rows=[])
        whole = _("These are about the whole project.")
        agreement = replace(agreement, note=f"{agreement.note} {whole}")
        refs = {mode.ref for mode in subject.study.failure_modes}
        comparison["failure_modes"] = [r for r in comparison["failure_modes"] if r["ref"] in refs]
    return found, ranks_by_method(comparison), agreement


def findings(comparison: MethodComparison) -> Table:
    rows = [Row([sentence]) for sentence in comparison_sentences(comparison)]
    return Table(_("Comparison of methods"), [Column(_("Finding"))], rows)


def ranks_by_method(comparison: MethodComparison) -> Table:
    ranked = [key for key in comparison["methods"] if key != "action_priority"]
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        *(Column(METHOD_NAMES[key], Kind.NUMBER, _("Rank by method")) for key in ranked),
        Column(METHOD_NAMES["action_priority"], Kind.LABEL, optional=True),
        Column(_("Best rank"), Kind.NUMBER),
        Column(_("Worst rank"), Kind.NUMBER),
    ]
    rows = []
    for row in comparison["failure_modes"]:
        if row["best"] is not None:
            letter = str(ACTION_PRIORITY_LABELS.get(row["action_priority"] or "", ""))
            cells: list[Cell] = [row["ref"], row["name"], *(row["ranks"][key] for key in ranked)]
            rows.append(
                Row([*cells, letter, row["best"], row["worst"]], row["priority"] == "act_now")
            )
    note = _("The same ratings, ranked by other published methods. Rank 1 is the most urgent.")
    return Table(_("Ranks by method"), columns, rows, note)


def correlations(comparison: MethodComparison) -> Table:
    methods, rho = comparison["methods"], comparison["correlations"]
    columns = [Column(_("Method")), *(Column(METHOD_NAMES[key], Kind.ROUGH) for key in methods)]
    rows = [
        Row([str(METHOD_NAMES[first]), *(rho[first].get(second) for second in methods)])
        for first in methods
        if any(value is not None for value in rho[first].values())
    ]
    note = _("Spearman's ρ: 1 means the same order, and 0 no relation.")
    return Table(_("Agreement between methods"), columns, rows, note)


def sensitivity(subject: Subject) -> Table:
    sentences = summary_sentences(subject.sensitivity)
    if subject.sensitivity and subject.sensitivity["borderline"]:
        sentences.append(_("A borderline failure mode keeps its priority until it is rated again."))
    if sentences and subject.model.has_graded_bands:
        sentences.append(what_priority_means(subject.model))
    rows = [Row([sentence]) for sentence in sentences]
    return Table(_("Sensitivity"), [Column(_("Finding"))], rows)


def simulation(subject: Subject) -> Table:
    summary = subject.sensitivity or {"simulation": [], "top": None}
    model, graded = subject.model, subject.model.has_graded_bands
    ranks, draws = _("Simulated rank"), _("Share of draws")
    columns = [
        Column(_("No."), Kind.LABEL),
        Column(_("Failure mode")),
        *([Column(_("Band"), Kind.LABEL)] if graded else []),
        Column(_("Rank"), Kind.NUMBER),
        Column(_("5th percentile"), Kind.NUMBER, ranks),
        Column(_("Median"), Kind.NUMBER, ranks),
        Column(_("95th percentile"), Kind.NUMBER, ranks),
        Column(_("In the top %(count)d") % {"count": summary["top"] or 0}, Kind.SHARE, draws),
        Column(_("Act now"), Kind.SHARE, draws),
    ]
    leads: dict[str, list[Cell]] = {
        mode.ref: [mode.name, *([badge(row["risk"]["band"], model)] if graded else [])]
        for mode, row in subject.ranking
    }
    keys = ("rank", "p5", "p50", "p95", "top_share", "act_now_share")
    rows = [
        Row([row["ref"], *leads[row["ref"]], *(row[key] for key in keys)])
        for row in summary["simulation"]
        if row["ref"] in leads
    ]
    has_moved = subject.result["counts"]["rated_again"]
    note = _("These rest on the ratings from before the actions.") if has_moved else ""
    return Table(_("Simulation"), columns, rows, note)
