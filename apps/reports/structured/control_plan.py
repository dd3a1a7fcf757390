"""The control plan: how each characteristic is watched, and which chains that guards against."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from apps.projects.models import ControlLine, Element, FailureMode
from apps.reports.content.tables import Column, Kind, Marked, Row, Table, Value
from apps.reports.structured.sheet import (
    CONTROLS,
    Line,
    Sheet,
    laid_out,
    legend,
    lines_of,
    owned,
    work_element,
)
from apps.structure.tree import Chain, ElementNode, FunctionNode, Tree


def control_plan(tree: Tree) -> Sheet:
    where, what, how, why = _("Where"), _("What is controlled"), _("How"), _("From the FMEA")
    columns = {
        "step": Column(_("Process step"), group=where),
        "work": Column(_("Work element"), group=where, optional=True),
        "characteristic": Column(_("Characteristic"), group=what),
        "symbol": Column(_("Symbol"), Kind.LABEL, what),
        "requirement": Column(_("Specification"), group=what),
        "measured_with": Column(_("Means of measuring"), group=how),
        "sample_size": Column(_("Sample size"), Kind.LABEL, how),
        "frequency": Column(_("How often"), group=how),
        "method": Column(_("Control method"), group=how),
        "reaction": Column(_("Reaction plan"), group=how),
        "failures": Column(_("Failure modes"), group=why),
        "controls": Column(_("Existing controls"), group=why),
    }
    note = _("In process order. Numbers in brackets are those of the chains in the FMEA.")
    table, continued = laid_out(_("Control plan"), columns, list(_lines(tree)), note)
    missing = _missing(tree)
    warning = ngettext(
        "%(count)d special characteristic has no line in this plan.",
        "%(count)d special characteristics have no line in this plan.",
        len(missing.rows),
    ) % {"count": len(missing.rows)}
    warning = warning if missing.rows else ""
    return Sheet(table, continued, [legend(tree), missing], _("Signatures"), warning=warning)


def _lines(tree: Tree) -> Iterator[Line]:
    chains: dict[FunctionNode | None, list[Chain]] = defaultdict(list)
    for chain in (*tree.chains(), *tree.unplaced):
        chains[chain.failure.function if chain.failure else None].append(chain)
        chains[chain.work_function].append(chain)
    for function in filter(_belongs_in_the_plan, tree.functions()):
        element, step = function.element, _step_of(function)
        line = owned(step, step=Marked(step.label, "strong"))
        line |= owned(element, work=None if element is step else work_element(element))
        line |= owned(
            function,
            characteristic=_characteristic(function),
            symbol=Marked(function.symbol, "strong"),
            requirement=function.requirement,
            failures=_failures(function, chains[function]),
            controls=_controls(chains[function]),
        )
        for each in function.control_lines:
            yield line | owned(each, **{name: getattr(each, name) for name in ControlLine.FIELDS})
        if not function.control_lines:
            gap = Marked(_("No line yet"), "muted")
            if function.symbol:
                gap = Marked(_("Special, but no line yet"), "danger")
            yield line | owned(function, method=gap)


def _belongs_in_the_plan(function: FunctionNode) -> bool:
    return any(
        (function.control_lines, function.symbol, function.characteristic, function.failures)
    )


def _step_of(function: FunctionNode) -> ElementNode:
    element = function.element
    return element.parent if element.parent and element.level == Element.Level.WORK else element


def _characteristic(function: FunctionNode) -> list[Value]:
    """With its function, which stands in where none is named."""
    if not function.characteristic:
        return [function.text]
    return [function.characteristic, Marked(function.text, "muted")]


def _failures(function: FunctionNode, chains: Sequence[Chain]) -> list[Value]:
    refs: dict[str, list[str]] = {failure.name: [] for failure in function.failures}
    for chain in chains:
        refs.setdefault(chain.row.name, []).append(chain.row.ref)
    return [f"{name} ({', '.join(own)})" if own else name for name, own in refs.items()]


def _controls(chains: Sequence[Chain]) -> list[Value]:
    said: list[Value] = []
    for name, label in FailureMode.labelled(CONTROLS):
        if texts := lines_of(*dict.fromkeys(getattr(chain.row, name) for chain in chains)):
            said += [Marked(f"{label}:", "muted"), "; ".join(map(str, texts))]
    return said


def _missing(tree: Tree) -> Table:
    columns = [
        Column(_("Symbol"), Kind.LABEL),
        Column(_("Process step")),
        Column(_("Characteristic")),
    ]
    rows = [
        Row([each.symbol, _step_of(each).label, each.characteristic or each.text], urgent=True)
        for each in tree.functions()
        if each.symbol and not each.control_lines
    ]
    return Table(_("Special, but no line yet"), columns, rows)
