"""The tree as the outline's lines. A large one opens folded, so that only what is read is drawn."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

from apps.projects.models import Element, FailureMode, Project
from apps.results.schema import FailureModeResult
from apps.results.selectors import current_rows
from apps.results.stored_rows import Gist, StoredRows
from apps.structure.gaps import CONTROLS
from apps.structure.pages import words
from apps.structure.tree import Chain, ElementNode, FailureNode, FunctionNode, Id, Tree

UNFOLDED_LINES = 300
"""A branch of up to this many lines opens whole."""


@dataclass(slots=True)
class Line:
    key: str
    """Such as "function-12"."""
    menu: str
    """Which of `commands.menus` it has."""
    node: Any
    under: list["Line"] = field(default_factory=list)
    size: int = 1
    chains: int = 0
    # The rest is filled in only for a line that is drawn.
    level: int = 1
    parent_id: Id = ""
    is_open: bool = False
    name: str = ""
    text: str = ""
    symbol: str = ""
    details: list[tuple[str, str]] = field(default_factory=list)
    result: FailureModeResult | None = None
    worst: Gist | None = None
    """Of the chains under it, for when it is folded."""
    unrated: int = 0


def results_of(project: Project) -> Mapping[Any, FailureModeResult]:
    """Never behind the ratings, and empty while they are blind."""
    return {} if project.is_blind else current_rows(project)


def drawn(
    project: Project, tree: Tree, *, opened: Collection[str], at: str, own: Collection[int]
) -> list[Line]:
    """`at` and `opened` are unfolded, with all above them. `own` are a member's own rows."""
    tops = [_element(whole) for whole in tree.wholes]
    wanted = {at, *opened, *(top.key for top in tops)}
    if tree.unplaced:
        rows = [Line(f"chain-{chain.id}", "row", chain, chains=1) for chain in tree.unplaced]
        tops.append(_branch("unplaced", "unplaced", None, rows))
    results = results_of(project) if any(top.chains for top in tops) else {}
    gists = results.gists() if isinstance(results, StoredRows) else {}
    for top in tops:
        _find_worst(top, gists)
    if tree.unplaced:
        _list_first(tops[-1], at)
    opened = set(_paths_to(wanted, tops))
    fits = sum(top.size for top in tops) <= UNFOLDED_LINES
    lines = list(_unfolded(tops, opened, fits, None))
    wording = _Wording(project, tree)
    for line in lines:
        wording.fill_in(line)
        if isinstance(line.node, Chain):
            line.result = results.get(line.node.id)
            if line.node.id in own:
                line.menu = f"own_{line.menu}"
    return lines


def _find_worst(line: Line, gists: Mapping[Any, Gist]) -> Gist | None:
    """The band of the chain that is worst today, and the warnings of any."""
    if isinstance(line.node, Chain):
        gist = gists.get(line.node.id)
        line.unrated = int(gist is not None and gist.band is None)
        return gist
    if below := [worst for each in line.under if (worst := _find_worst(each, gists))]:
        places, bands, flagged, overlooked = zip(*below, strict=True)
        first = min(places)
        line.worst = Gist(first, bands[places.index(first)], any(flagged), any(overlooked))
        line.unrated = sum(each.unrated for each in line.under)
    return line.worst


def _branch(key: str, menu: str, node: Any, under: list[Line]) -> Line:
    size, chains = sum(line.size for line in under), sum(line.chains for line in under)
    return Line(key, menu, node, under, size + 1, chains)


def _element(element: ElementNode) -> Line:
    under = [*map(_function, element.functions), *map(_element, element.children)]
    return _branch(f"element-{element.id}", element.level, element, under)


def _function(function: FunctionNode) -> Line:
    menu = "focus_function" if function.element.level == Element.Level.FOCUS else "function"
    return _branch(f"function-{function.id}", menu, function, [*map(_failure, function.failures)])


def _failure(failure: FailureNode) -> Line:
    under = [Line(f"chain-{chain.id}", "chain", chain, chains=1) for chain in failure.chains]
    return _branch(f"failure-{failure.id}", "failure", failure, under)


def _list_first(unplaced: Line, at: str) -> None:
    """Only the first of very many are listed. Each that is placed makes room for the next."""
    first, rest = unplaced.under[:UNFOLDED_LINES], unplaced.under[UNFOLDED_LINES:]
    unplaced.under = first + [row for row in rest if row.key == at]


def _paths_to(keys: Collection[str], lines: list[Line]) -> Iterator[str]:
    """Those of `keys` that exist, and all that they stand under."""
    for line in lines:
        below = list(_paths_to(keys, line.under)) if line.under else []
        if below or line.key in keys:
            yield from (line.key, *below)


def _unfolded(
    lines: list[Line], opened: Collection[str], fits: bool, above: Line | None
) -> Iterator[Line]:
    for line in lines:
        if above:
            line.level, line.parent_id = above.level + 1, above.node.id if above.node else ""
        line.is_open = fits or line.key in opened
        yield line
        if line.is_open:
            all_fit = fits or (above is not None and line.size <= UNFOLDED_LINES)
            yield from _unfolded(line.under, opened, all_fit, line)


def origin_of(chain: Chain) -> str:
    """Where its cause arises."""
    element, function = chain.work_element, chain.work_function
    parts = [element.label if element else "", function.text if function else ""]
    return ": ".join(filter(None, parts))


class _Wording:
    def __init__(self, project: Project, tree: Tree) -> None:
        self.names, self.symbols = words.names(project), tree.symbols
        self.kinds = {key: str(label) for key, label in Element.Kind.choices}
        self.labels = dict(FailureMode.labelled(FailureMode.TEXT_FIELDS))

    def fill_in(self, line: Line) -> None:
        node, details = line.node, []
        if isinstance(node, ElementNode):
            line.name, line.text = self.kinds.get(node.kind) or self.names[node.level], node.label
        elif isinstance(node, FunctionNode):
            line.name, line.text, line.symbol = self.names["function"], node.text, node.symbol
            details = [
                (_("Requirement"), node.requirement),
                (_("Characteristic"), node.characteristic),
                (node.symbol, self.symbols.get(node.symbol, "")),
            ]
        elif isinstance(node, FailureNode):
            line.name, line.text = self.names["failure"], node.name
            details = [(_("Effects"), "; ".join(node.effects))]
        elif isinstance(node, Chain):
            row = node.row
            line.name = f"{self.names['chain']} {row.ref}" if node.failure else row.ref
            line.text = row.cause if node.failure else row.name
            shown = CONTROLS if node.failure else ("item", "effect", "cause", *CONTROLS)
            details = [(self.names["work"], origin_of(node))]
            details += [(self.labels[name], getattr(row, name)) for name in shown]
        else:
            line.text = _("Rows that are not placed yet")
            if len(line.under) < line.chains:
                details = [(_("Listed here"), f"{len(line.under)} / {line.chains}")]
        line.details = [(label, text) for label, text in details if text]
