"""The seven-step form: the structure in process order, with a line for each chain and action."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.actions.models import Action
from apps.exchange.studyfile import schema
from apps.projects.models import FailureMode, Project
from apps.projects.text_fields import shown_in_study
from apps.reports.content.actions import ActionCells, accepted_risks
from apps.reports.content.tables import Cell, Column, Kind, Marked, Value
from apps.reports.structured.ratings import Ratings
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
from apps.reports.subject import Subject
from apps.structure.tree import Chain, ElementNode, FunctionNode, Tree

_PLACED = ("ref", "item", "name", "effect", "cause", *CONTROLS)


def seven_step_form(subject: Subject, tree: Tree, *, stacked: bool) -> Sheet:
    ratings = Ratings(subject.model, stacked=stacked)
    lines = list(_Lines(subject, tree, ratings))
    columns = _columns(subject.study, ratings)
    table, continued = laid_out(_("Seven-step form"), columns, lines, ratings.note)
    closing = [ratings.counts(subject), accepted_risks(subject)]
    first, last = _("Step 1: Scope and team"), _("Step 7: Results")
    return Sheet(table, continued, [legend(tree)], last, closing, first)


def _columns(study: schema.StudyFile, ratings: Ratings) -> dict[str, Column]:
    is_process = study.kind == Project.Kind.PROCESS
    labels = dict(FailureMode.labelled(FailureMode.TEXT_FIELDS))
    factors = {each.key: Column(each.letter, Kind.NUMBER) for each in ratings.model.factors}
    severity = {ratings.severity.key: factors.pop(ratings.severity.key)}
    controls = [(name, Column(labels[name], optional=name == "controls")) for name in CONTROLS]
    risk = [*controls, *factors.items()]
    if not ratings.model.rules.has_own_levels:  # each factor follows the controls that it judges
        risk.insert(1, risk.pop(len(controls)))
    after = severity | factors | ratings.verdict_columns()
    steps = {
        "": {"ref": Column(_("No."), Kind.LABEL)},
        _("Step 2: Structure"): {
            "whole": Column(pgettext("level", "Process") if is_process else _("System")),
            "focus": Column(_("Process step") if is_process else pgettext("level", "Part")),
            "work": Column(_("Work element")),
        },
        _("Step 3: Functions"): {
            "whole_does": Column(_("Of the process") if is_process else _("Of the system")),
            "focus_does": Column(_("Of the step") if is_process else _("Of the part")),
            "work_does": Column(_("Of the work element")),
        },
        _("Step 4: Failures"): {
            "effect": Column(_("Effects")),
            **severity,
            "name": Column(_("Failure mode")),
            "cause": Column(_("Cause")),
            **{name: Column(labels[name], beneath=True, optional=True) for name in _others(study)},
        },
        _("Step 5: Risk"): {
            **dict(risk),
            **ratings.verdict_columns(),
            "symbol": Column(_("Symbol"), Kind.LABEL),
        },
        _("Step 6: Optimisation"): {
            f"{Action.Kind.PREVENTION}_action": Column(_("Prevention actions")),
            f"{Action.Kind.DETECTION}_action": Column(_("Detection actions")),
            "_action": Column(_("Other actions"), optional=True),
            "owner": Column(_("Owner")),
            "due": Column(_("Due"), Kind.DATE, beneath=True),
            "status": Column(_("Status")),
            "done": Column(_("Done on"), Kind.DATE, beneath=True),
            "why": Column(_("Why it was dropped"), beneath=True, optional=True),
            "evidence": Column(_("Evidence and notes"), beneath=True, optional=True),
        },
        _("Step 6: Afterwards"): {f"after_{key}": each for key, each in after.items()},
    }
    return {
        key: replace(column, group=step)
        for step, columns in steps.items()
        for key, column in columns.items()
    }


def _others(study: schema.StudyFile) -> list[str]:
    """Text fields without a column of their own. The team's notes are not for a customer."""
    return [n for n in shown_in_study(study, FailureMode.DESCRIBING_FIELDS) if n not in _PLACED]


class _Lines:
    """Whatever has nothing under it still gets a line, so that the gap shows."""

    def __init__(self, subject: Subject, tree: Tree, ratings: Ratings) -> None:
        self.tree, self.ratings, self.of_action = tree, ratings, ActionCells(subject)
        self.results = {row["ref"]: row for row in subject.result["failure_modes"]}
        self.texts = ["ref", "cause", *CONTROLS, *_others(subject.study)]
        chains = [*tree.chains(), *tree.unplaced]
        self.origins = {node for each in chains for node in (each.work_element, each.work_function)}

    def __iter__(self) -> Iterator[Line]:
        for whole in self.tree.wholes:
            does = [line for function in whole.functions for line in _function(function)]
            above = owned(whole, whole=whole.label, whole_does=does)
            for focus in whole.children:
                step = above | owned(focus, focus=Marked(focus.label, "strong"))
                yield from (step | line for line in list(self._of_focus(focus)) or [{}])
            if not whole.children:
                yield above
        for chain in self.tree.unplaced:
            row = chain.row
            above = owned(None, whole=_gap(_("Not placed in the structure")), focus=row.item)
            above |= owned(chain, name=Marked(row.name, "strong"), effect=row.effect)
            yield from (above | line for line in self._of_chain(chain))

    def _of_focus(self, focus: ElementNode) -> Iterator[Line]:
        for function in focus.functions:
            above = owned(function, focus_does=_function(function))
            symbol = owned(function, symbol=Marked(function.symbol, "strong"))
            if not function.failures:
                yield above | symbol | owned(function, name=_gap(_("No failure mode yet")))
            for failure in function.failures:
                rows = [self.results[chain.row.ref] for chain in failure.chains]
                name = lines_of(Marked(failure.name, "strong"), self.ratings.discord(rows))
                shared = above | owned(failure, name=name, effect=lines_of(*failure.effects))
                if not failure.chains:
                    yield shared | symbol | owned(failure, cause=_gap(_("No cause yet")))
                for chain in failure.chains:
                    yield from (shared | line for line in self._of_chain(chain))
        for element in focus.children:
            above = owned(element, work=work_element(element))
            unused = [each for each in element.functions if each not in self.origins]
            for each in unused:
                symbol = owned(each, symbol=Marked(each.symbol, "strong"))
                yield above | owned(each, work_does=_function(each)) | symbol
            if not unused and element not in self.origins:
                yield above

    def _of_chain(self, chain: Chain) -> Iterator[Line]:
        mode, element, does = chain.row, chain.work_element, chain.work_function
        row = self.results[mode.ref]
        functions = (chain.failure and chain.failure.function, does)
        symbols = dict.fromkeys(each.symbol for each in functions if each and each.symbol)
        before = self.ratings.before(row)
        own: dict[str, Cell] = {
            **mode.pick(*self.texts),
            **before,
            "symbol": [Marked(symbol, "strong") for symbol in symbols],
            "work": work_element(element) if element else None,
            "work_does": _function(does) if does else None,
        }
        line = owned(chain, **own)
        # Siblings share the severity's cell only while it holds the same value.
        severity = self.ratings.severity.key
        line[severity] = (chain.failure or chain, before.get(severity))
        if not mode.actions:
            yield line
        afters = self.ratings.after(mode, row)
        for number, (action, after) in enumerate(zip(mode.actions, afters, strict=True)):
            cells: dict[str, Cell] = {
                f"{action.kind}_action": action.text,
                "owner": self.of_action.owner(action),
                "due": action.due_on,
                "status": self.of_action.status(action),
                "done": action.done_on,
                "why": action.drop_reason,
                "evidence": action.notes,
                **{f"after_{key}": cell for key, cell in after.items()},
            }
            yield line | owned((chain, number), **cells)


def _function(function: FunctionNode) -> list[Value]:
    special = f"{function.symbol} {function.characteristic}".strip()
    marked = Marked(special, "strong" if function.symbol else "muted")
    is_said = function.text.endswith(f" {function.requirement}")  # as after an import
    return lines_of(function.text, Marked("" if is_said else function.requirement, "muted"), marked)


def _gap(text: str) -> Marked:
    return Marked(text, "warning")
