"""A snapshot's structure in the reader's words, for comparing two of them."""

from collections import Counter
from collections.abc import Hashable, Iterator
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.exchange.structure import LISTS
from apps.exchange.studyfile import schema
from apps.projects.models import ControlLine, Element, Failure, Function
from apps.projects.models.structure import Node, element_label

Facts = dict[Hashable, tuple[str, str]]
"""A key that both sides share -> (name, value in words)."""


class Outline:
    def __init__(self, structure: schema.Structure) -> None:
        self.structure = structure
        functions: dict[str | None, str] = {each.id: each.text for each in structure.functions}
        self.names: dict[type[Node], dict[str | None, str]] = {
            Element: {e.id: element_label(e.number, e.name) for e in structure.elements},
            Function: functions,
            Failure: {each.id: each.name for each in structure.failures},
            ControlLine: {each.id: functions[each.function] for each in structure.control_plan},
        }

    def link(self, row: schema.FailureMode, name: str) -> str:
        model = Element if name == "work_element" else Function
        return self.names[model].get(getattr(row, name), "")

    def nodes(self) -> Iterator[tuple[str, str, Facts]]:
        """A key, a title and the facts of each."""
        for each in self.structure.symbols:
            title = f"{_('Special symbol')}: {each.symbol}"
            yield title, title, {"meaning": (_("Meaning"), each.meaning or "–")}
        for name, (model, _shape, above) in LISTS.items():
            places: Counter[str | None] = Counter()
            for part in getattr(self.structure, name):
                parent = getattr(part, model.PARENT)
                places[parent] += 1
                values = part.pick(*model.FIELDS)
                values |= {model.PARENT: self.names[above].get(parent), "position": places[parent]}
                title = f"{capfirst(model._meta.verbose_name)}: {self.names[model][part.id]}"
                yield f"{name} {part.id}", title, _in_words(model, values)


def _in_words(model: type[Node], values: dict[str, Any]) -> Facts:
    facts: Facts = {}
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        shown = dict(field.flatchoices).get(value, value)
        facts[name] = (str(capfirst(field.verbose_name)), str(shown or ""))
    return facts
