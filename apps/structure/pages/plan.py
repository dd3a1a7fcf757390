"""Each function with its control plan lines, and the controls that its chains name."""

from collections import defaultdict
from dataclasses import dataclass

from apps.core.errors import NotFound
from apps.projects.models import FailureMode, Project
from apps.structure.gaps import CONTROLS, says_nothing
from apps.structure.tree import Chain, FunctionNode, Id, Tree, of_project


@dataclass(frozen=True)
class Entry:
    function: FunctionNode
    meaning: str
    """Of its special symbol."""
    chains: list[Chain]
    """Those under it, or whose cause arises at it."""

    @property
    def controls(self) -> list[tuple[str, list[str]]]:
        """Each kind's label and texts, without repeats and without cells such as "None"."""
        found = []
        for name, label in FailureMode.labelled(CONTROLS):
            cells = dict.fromkeys(getattr(chain.row, name) for chain in self.chains)
            if texts := [text for text in cells if not says_nothing(text)]:
                found.append((label, texts))
        return found


def entries(tree: Tree) -> list[Entry]:
    chains: dict[Id, list[Chain]] = defaultdict(list)
    for failure in tree.failures():
        for chain in failure.chains:
            chains[failure.function.id].append(chain)
            if chain.work_function:
                chains[chain.work_function.id].append(chain)
    return [Entry(f, tree.symbols.get(f.symbol, ""), chains[f.id]) for f in tree.functions()]


def entry_of(project: Project, function_id: int) -> Entry:
    for entry in entries(of_project(project)):
        if entry.function.id == function_id:
            return entry
    raise NotFound
