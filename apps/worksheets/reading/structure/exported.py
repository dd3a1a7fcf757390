"""The structure as our own table shows it, and what follows from edits to those cells.

A full export holds the whole structure besides, with what has no row: see `saved`.
"""

from collections import defaultdict

from django.utils.translation import gettext as _

from apps.projects.models import Element
from apps.projects.models.structure import SYMBOL_LENGTH
from apps.worksheets.grid.cells import clean
from apps.worksheets.reading.columns import ROLES
from apps.worksheets.reading.notes import Notes, excerpt
from apps.worksheets.reading.recognising import is_unedited
from apps.worksheets.reading.structure.chains import Chains, Row
from apps.worksheets.reading.structure.outline import Json, Outline, key_of, label_of, split_number
from apps.worksheets.reading.structure.words import named

OF_THE_FUNCTION = {
    "function": "text",
    "requirement": "requirement",
    "characteristic": "characteristic",
    "symbol": "symbol",
}
"""By role: the function's field."""
OF_THE_ORIGIN = ("work_element", "work_kind", "work_function")
_OF_THE_ROW = ("item", "name", "effect")

Nodes = dict[str, dict[str, Json]]
"""By part, and then by id."""


def nodes_of(structure: Json) -> Nodes:
    parts = ("elements", "functions", "failures")
    return {part: {each["id"]: each for each in structure.get(part, ())} for part in parts}


def holders_of(mode: Json, nodes: Nodes) -> dict[str, Json]:
    """By role: the node whose text a chain shares with others."""
    failure = nodes["failures"][mode["failure"]]
    function = nodes["functions"][failure["function"]]
    focus = nodes["elements"][function["element"]]
    holders = {"whole": nodes["elements"][focus["parent"]], "item": focus}
    return holders | dict.fromkeys(OF_THE_FUNCTION, function) | {"name": failure, "effect": failure}


def cells_of(mode: Json, nodes: Nodes) -> dict[str, str]:
    """By role. Empty for a row that is not placed."""
    if not mode.get("failure"):
        return {}
    cells = {
        role: label_of(node) if "level" in node else node.get(OF_THE_FUNCTION.get(role, role), "")
        for role, node in holders_of(mode, nodes).items()
    }
    work = nodes["elements"].get(mode.get("work_element", ""))
    return cells | {
        "work_element": label_of(work) if work else "",
        "work_kind": str(Element.Kind(work["kind"]).label) if work and work.get("kind") else "",
        "work_function": nodes["functions"].get(mode.get("work_function", ""), {}).get("text", ""),
    }


def edits_of(row: Row, nodes: Nodes, roles: set[str]) -> dict[str, str]:
    mode = row.mode or {}
    shown = {**row.cells, **{role: mode.get(role, "") for role in _OF_THE_ROW}}
    edits = {
        role: shown[role]
        for role, before in cells_of(mode, nodes).items()
        if role in roles and not is_unedited(clean(before), clean(shown[role]))
    }
    work = nodes["elements"].get(mode.get("work_element", ""), {})
    if "work_kind" in edits and named(edits["work_kind"], "kinds") == work.get("kind"):
        del edits["work_kind"]  # exported in another language
    return edits


def follow_edits(
    study: Json, rows: list[Row], roles: set[str], notes: Notes, *, is_merge: bool
) -> None:
    """A shared text that is edited in one chain changes for all. `roles` have a column."""
    outline = Outline(study["name"], is_process=True, saved=study["structure"])
    nodes = nodes_of(outline.parts)
    edited = [(row, edits_of(row, nodes, roles)) for row in rows]
    shared = _shared_edits(edited, nodes, notes)
    if is_merge:
        _tell_of(edited, notes)
        return
    unmarked = []
    for node, role, text, row in shared:
        if "level" in node and text:
            node["number"], node["name"] = split_number(text) if node.get("number") else ("", text)
        elif role == "symbol":
            node["symbol"] = ""
            unmarked += [(node, row)] if text else []
        elif "level" not in node and (text or role != "function"):
            node[OF_THE_FUNCTION.get(role, role)] = text
    is_process = study.get("kind") == "process"
    outline = Outline(study["name"], is_process=is_process, saved=outline.parts)
    chains, nodes = Chains(outline, notes), nodes_of(outline.parts)
    chains.marked += [(nodes["functions"][node["id"]], row) for node, row in unmarked]
    for row, edits in edited:
        if (mode := row.mode or {}).get("failure"):
            mode |= {role: cells_of(mode, nodes)[role] for role in _OF_THE_ROW} if shared else {}
            chains.keep(mode, nodes["failures"][mode["failure"]], row.place)
            if edits.keys() & OF_THE_ORIGIN:
                origin = outline.origin(holders_of(mode, nodes)["item"], row.cells)
                mode |= dict.fromkeys(("work_element", "work_function")) | origin
    for row, _edited in edited:
        is_placed = any(text for role, text in row.cells.items() if role != "item")
        if is_placed and not (row.mode or {}).get("failure"):
            chains.place(row)
    chains.finish()
    study["structure"] = outline.parts


def _shared_edits(
    edited: list[tuple[Row, dict[str, str]]], nodes: Nodes, notes: Notes
) -> list[tuple[Json, str, str, Row]]:
    found: dict[tuple[str, str], list[tuple[Json, str, str, Row]]] = defaultdict(list)
    steps = {key_of(label_of(e)): e for e in nodes["elements"].values() if e["level"] == "focus"}
    for row, edits in edited:
        for role, node in holders_of(row.mode or {}, nodes).items() if edits else ():
            if role in edits:
                found[node["id"], role].append((node, role, edits[role], row))
    for (node, role, text, row), *others in found.values():
        if rival := next((each for each in others if each[2] != text), None):
            message = _(
                "Several rows share this text, and it was changed both to “%(one)s” and to "
                "“%(other)s”. Make them alike."
            )
            said = {"one": excerpt(text), "other": excerpt(rival[2])}
            notes.problem("shared_text", message % said, rival[3].place)
        elif role == "item" and steps.get(key_of(text), node) is not node:
            message = _(
                "Another element has this name. To put the row there, move it in the outline."
            )
            notes.problem("shared_text", message, row.place)
    return [first for first, *_others in found.values()]


def is_merged(role: str, text: str) -> bool:
    """Whether a merge can take this for a shared text."""
    if role == "symbol":
        return len(text) <= SYMBOL_LENGTH
    return bool(text) or role not in ("whole", "function")


def _tell_of(edited: list[tuple[Row, dict[str, str]]], notes: Notes) -> None:
    for row, edits in edited:
        for role, text in edits.items():
            said = {"what": ROLES[role], "text": excerpt(text)}
            if not is_merged(role, text):
                message = _("%(what)s: the edit to “%(text)s” is left out. Make it in the outline.")
                notes.skipped("structure_kept", message % said, row.place)
            elif role not in OF_THE_ORIGIN:
                message = _("%(what)s: “%(text)s” will hold for every row that shares it.")
                notes.info("shared_text", message % said, row.place)
