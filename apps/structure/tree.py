"""The whole structure in process order: the same tree from a project and from a typed study."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from apps.exchange.studyfile.schema import StudyFile
from apps.projects.chains import LINKS
from apps.projects.models import ControlLine, Element, Failure, FailureMode, Function, Project
from apps.projects.models.structure import Node, element_label

Id = int | str
"""A primary key in a project's tree. In a study's it is the key, and a chain's is its number."""
_Record = tuple[Any, ...]


@dataclass(slots=True, eq=False)
class ElementNode:
    id: Id
    key: str
    level: str
    number: str
    name: str
    kind: str
    parent: "ElementNode | None" = field(default=None, repr=False)
    children: list["ElementNode"] = field(default_factory=list)
    functions: list["FunctionNode"] = field(default_factory=list)

    @property
    def label(self) -> str:
        return element_label(self.number, self.name)


@dataclass(slots=True, eq=False)
class FunctionNode:
    id: Id
    key: str
    text: str
    requirement: str
    characteristic: str
    symbol: str
    element: ElementNode = field(repr=False)
    failures: list["FailureNode"] = field(default_factory=list)
    control_lines: list["ControlLineNode"] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class FailureNode:
    id: Id
    key: str
    name: str
    effect: str
    function: FunctionNode = field(repr=False)
    chains: list["Chain"] = field(default_factory=list)

    @property
    def effects(self) -> list[str]:
        return [line.strip() for line in self.effect.splitlines() if line.strip()]


@dataclass(slots=True, eq=False)
class ControlLineNode:
    id: Id
    key: str
    measured_with: str
    sample_size: str
    frequency: str
    method: str
    reaction: str
    function: FunctionNode = field(repr=False)


@dataclass(slots=True, eq=False)
class Chain:
    """A worksheet row. `row` has each of its text fields as an attribute."""

    id: Id
    row: Any
    failure: FailureNode | None = field(repr=False)
    work_element: ElementNode | None = field(repr=False)
    work_function: FunctionNode | None = field(repr=False)


@dataclass
class Tree:
    symbols: dict[str, str]
    """Each special symbol's meaning."""
    wholes: list[ElementNode] = field(default_factory=list)
    unplaced: list[Chain] = field(default_factory=list)

    def elements(self) -> Iterator[ElementNode]:
        for whole in self.wholes:
            yield whole
            for focus in whole.children:
                yield focus
                yield from focus.children

    def functions(self) -> Iterator[FunctionNode]:
        return (function for element in self.elements() for function in element.functions)

    def failures(self) -> Iterator[FailureNode]:
        return (failure for function in self.functions() for failure in function.failures)

    def chains(self) -> Iterator[Chain]:
        return (chain for failure in self.failures() for chain in failure.chains)


def of_project(project: Project) -> Tree:
    """Six queries, whatever its size. The caller decides who may, and holds the project still."""

    def records(model: type[Node], *more: str) -> Iterable[_Record]:
        rows = model.objects.filter(project=project)
        return rows.values_list(model.PARENT, "pk", "key", *more, *model.FIELDS)

    rows = project.failure_modes.values_list("pk", *LINKS, *FailureMode.TEXT_FIELDS, named=True)
    return _grown(
        Tree(dict(project.special_symbols.values_list("symbol", "meaning"))),
        *(records(Element, "level"), records(Function), records(Failure), records(ControlLine)),
        rows=((row[0], row) for row in rows),
    )


def of_study(study: StudyFile) -> Tree:
    def records(parts: Iterable[Any], model: type[Node], *more: str) -> Iterable[_Record]:
        names = (model.PARENT, "id", "id", *more, *model.FIELDS)
        return (tuple(getattr(part, name) for name in names) for part in parts)

    structure = study.structure
    return _grown(
        Tree({each.symbol: each.meaning for each in structure.symbols}),
        records(structure.elements, Element, "level"),
        records(structure.functions, Function),
        records(structure.failures, Failure),
        records(structure.control_plan, ControlLine),
        rows=((row.ref, row) for row in study.failure_modes),
    )


def _grown(tree: Tree, *records: Iterable[_Record], rows: Iterable[tuple[Id, Any]]) -> Tree:
    """A record is the id of a node's parent, and then the node's own fields."""
    element_records, function_records, failure_records, line_records = records
    placed = [(above, ElementNode(*own)) for above, *own in element_records]
    elements = {node.id: node for _above, node in placed}
    for above, node in placed:
        node.parent = None if above is None else elements[above]
        (node.parent.children if node.parent else tree.wholes).append(node)
    functions = _hung(FunctionNode, function_records, elements, "functions")
    failures = _hung(FailureNode, failure_records, functions, "failures")
    _hung(ControlLineNode, line_records, functions, "control_lines")
    for pk, row in rows:
        failure = failures.get(row.failure)
        origin = elements.get(row.work_element), functions.get(row.work_function)
        (failure.chains if failure else tree.unplaced).append(Chain(pk, row, failure, *origin))
    return tree


def _hung(
    kind: Any, records: Iterable[_Record], parents: dict[Id, Any], among: str
) -> dict[Id, Any]:
    nodes = {}
    for above, *own in records:
        node = nodes[own[0]] = kind(*own, parents[above])
        getattr(parents[above], among).append(node)
    return nodes
