"""The structure between its tables and a typed study, where a node's key is its id."""

from collections.abc import Mapping
from typing import Any

from apps.exchange.studyfile import schema
from apps.projects.chains import LINKS
from apps.projects.models import (
    ControlLine,
    Element,
    Failure,
    FailureMode,
    Function,
    Project,
    SpecialSymbol,
)
from apps.projects.models.structure import Node

# Each list of a file's structure: its table, its shape, and the table of its entries' parents.
LISTS: dict[str, tuple[type[Node], type[schema.Part], type[Node]]] = {
    "elements": (Element, schema.Element, Element),
    "functions": (Function, schema.Function, Element),
    "failures": (Failure, schema.Failure, Function),
    "control_plan": (ControlLine, schema.ControlLine, Function),
}
_LINKED: dict[str, type[Node]] = dict(zip(LINKS, (Failure, Element, Function), strict=True))


def own_fields(model: type[Node]) -> tuple[str, ...]:
    return ("level", *model.FIELDS) if model is Element else model.FIELDS


class StructureReader:
    def __init__(self, project: Project) -> None:
        self.keys: dict[type[Any], dict[int | None, str]] = {m: {} for m, *_ in LISTS.values()}
        symbols = project.special_symbols.values("symbol", "meaning")
        lists: dict[str, Any] = {"symbols": [schema.Symbol.model_construct(**s) for s in symbols]}
        for name, (model, shape, above) in LISTS.items():
            # A flat project has no elements, and so nothing under them to ask for.
            is_empty = model is not Element and not lists["elements"]
            lists[name] = [] if is_empty else self._parts(project, model, shape, above)
        self.structure = schema.Structure.model_construct(**lists)

    def links(self, row: FailureMode) -> dict[str, str | None]:
        return {n: self.keys[model].get(getattr(row, f"{n}_id")) for n, model in _LINKED.items()}

    def _parts(
        self, project: Project, model: type[Node], shape: type[schema.Part], above: type[Node]
    ) -> list[schema.Part]:
        """Siblings together and in their order, so that a copy lists them as its original does."""
        fields = own_fields(model)
        rows = model.objects.filter(project=project).values_list(model.PARENT, "pk", "key", *fields)
        under: dict[int | None, list[tuple[Any, ...]]] = {}
        for parent, *own in rows:
            under.setdefault(parent, []).append(tuple(own))
        parents: list[int | None] = [None] if model is Element else list(self.keys[above])
        parts = []
        for parent in parents:
            for pk, key, *values in under.get(parent, ()):
                self.keys[model][pk] = key
                given = dict(zip(fields, values, strict=True))
                given[model.PARENT] = self.keys[above].get(parent)
                parts.append(shape.model_construct(id=key, **given))
                if model is Element:
                    parents.append(pk)
        return parts


class StructureStore:
    """Saves a checked structure, inside the caller's transaction."""

    def __init__(self, project: Project, structure: schema.Structure) -> None:
        self.project = project
        self.ids: dict[type[Any], dict[str | None, int]] = {m: {} for m, *_ in LISTS.values()}
        SpecialSymbol.objects.bulk_create(
            SpecialSymbol(project=project, **each.pick("symbol", "meaning"))
            for each in structure.symbols
        )
        for name, (model, _shape, above) in LISTS.items():
            parts = dict(enumerate(getattr(structure, name)))
            if model is Element:
                for level in Element.Level:
                    self._save(model, above, {n: p for n, p in parts.items() if p.level == level})
            else:
                self._save(model, above, parts)

    def links(self, row: schema.FailureMode) -> list[int | None]:
        """In the order of `LINKS`."""
        return [self.ids[model].get(getattr(row, name)) for name, model in _LINKED.items()]

    def _save(self, model: type[Node], above: type[Node], parts: Mapping[int, Any]) -> None:
        nodes = model.objects.bulk_create(
            (
                model(
                    project=self.project,
                    key=part.id,
                    position=position,
                    **{f"{model.PARENT}_id": self.ids[above].get(getattr(part, model.PARENT))},
                    **part.pick(*own_fields(model)),
                )
                for position, part in parts.items()
            ),
            batch_size=1000,
        )
        self.ids[model].update({node.key: node.pk for node in nodes})
