"""The cells that say where a row stands in the structure, and what typing in them does."""

from collections.abc import Collection, Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.text import fold
from apps.projects.models import Element, FailureMode
from apps.projects.services.worksheet import may_edit
from apps.structure import services as structure
from apps.workspace.sheet.columns import FUNCTION, PLACE_FIELDS, SYMBOL, WORK_ELEMENT
from apps.workspace.sheet.viewpoint import Viewpoint


def chains_among(ids: Collection[int]) -> dict[int, FailureMode]:
    chains = FailureMode.with_deleted.exclude(failure=None)
    return chains.select_related("failure__function", "work_element").in_bulk(ids)


def place_cells(chain: FailureMode | None) -> dict[str, str]:
    if chain is None or chain.failure is None:
        return dict.fromkeys(PLACE_FIELDS, "")
    function, origin = chain.failure.function, chain.work_element
    return {
        WORK_ELEMENT: origin.label if origin else "",
        FUNCTION: function.text,
        SYMBOL: function.symbol,
    }


def owners_of(chain: FailureMode | None) -> dict[str, int] | None:
    """Rows with the same one share its cells."""
    if chain is None or chain.failure is None:
        return None
    function = chain.failure.function
    return {"step": function.element_id, "function": function.pk, "failure": chain.failure.pk}


def open_cells(view: Viewpoint, row: FailureMode | None) -> list[str]:
    """None stands for a row that is yet to be added."""
    if view.project.is_closed:
        return []
    if view.access.can_facilitate:
        return list(PLACE_FIELDS)
    return [WORK_ELEMENT] if row and row.failure_id and may_edit(view.access, row) else []


class Placing:
    """What a typed name does not find is added, where the services let this user add it."""

    def __init__(self, view: Viewpoint, row: FailureMode) -> None:
        self.project, self.row = view.project, row
        self.ids = view.access.user, view.project.pk

    def save(self, changes: Mapping[str, str]) -> None:
        if FUNCTION in changes and self.row.failure is None:
            self._place(changes[FUNCTION])
        if self.row.failure is None:
            message = _("Give this row its function first, which places it in the structure.")
            raise Invalid(message, place=next(iter(changes)))
        function = self.row.failure.function
        names = {FUNCTION: "text", SYMBOL: "symbol"}
        if texts := {name: changes[cell] for cell, name in names.items() if cell in changes}:
            structure.update(*self.ids, "function", function.pk, expected=None, **texts)
        if WORK_ELEMENT in changes:
            label = changes[WORK_ELEMENT]
            origin = self._element_under(function.element_id, label).pk if label else None
            structure.set_origin(*self.ids, self.row.pk, origin)

    def _place(self, text: str) -> None:
        row, elements = self.row, self.project.elements
        if not row.item:
            message = _("Name the row's part or process step first.")
            raise Invalid(message, place=FUNCTION)
        step = _named(elements.filter(level=Element.Level.FOCUS), "label", row.item)
        if step is None:
            whole = elements.filter(level=Element.Level.WHOLE).last()
            whole = whole or structure.add(*self.ids, "element", None, name=self.project.name)
            step = structure.add(*self.ids, "element", whole.pk, name=row.item)
        function = _named(self.project.functions.filter(element=step), "text", text)
        function = function or structure.add(*self.ids, "function", step.pk, text=text)
        failures = self.project.failures.filter(function=function)
        # Joining one with other effects would drop the row's own.
        alike = failures.filter(effect=row.effect) if row.effect else failures
        failure = _named(alike, "name", row.name) or structure.add(
            *self.ids, "failure", function.pk, with_chain=False, name=row.name, effect=row.effect
        )
        structure.move(*self.ids, "chain", row.pk, failure.pk)
        row.refresh_from_db()

    def _element_under(self, step_id: int, label: str) -> Any:
        found = _named(self.project.elements.filter(parent=step_id), "label", label)
        return found or structure.add(*self.ids, "element", step_id, name=label)


def _named(nodes: Any, name: str, text: str) -> Any:
    return next((node for node in nodes if fold(getattr(node, name)) == fold(text)), None)
