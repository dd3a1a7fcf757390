"""A revision or a project as one flat list of things, so that all kinds are compared alike."""

import hashlib
import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from apps.actions.models import Action
from apps.exchange.structure import LISTS
from apps.projects.chains import LINKS
from apps.projects.identities import usual_identity
from apps.projects.models import FailureMode, Project
from apps.projects.models.structure import element_label
from apps.reuse.carrying import ACTION_FIELDS, HAZARD_FIELDS
from apps.reuse.models import Source
from apps.structure.kinds import CHAIN, NODES

SYMBOL, ACTION, ORDER = "symbol", "action", "order"
PARENT = "parent"
ORIGIN = {"work_element": "element", "work_function": "function"}
TEXTS: dict[str, tuple[str, ...]] = {
    SYMBOL: ("symbol", "meaning"),
    **{kind: model.FIELDS for kind, model in NODES.items()},
    CHAIN: HAZARD_FIELDS,
    ACTION: ACTION_FIELDS,
}
ABOVE = {
    "element": "element",
    "function": "element",
    "failure": "function",
    "control_line": "function",
    CHAIN: "failure",
    ACTION: CHAIN,
}
_LIST_OF = {model: name for name, (model, *_rest) in LISTS.items()}

Id = tuple[str, str]
"""A kind and a key."""
Facts = Mapping[str, str]
"""The texts that are filled in, and the keys of the parent and of where a cause arises."""


def digest(*values: Any) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:20]


def identity_of(row: Mapping[str, Any]) -> str:
    return row.get("identity") or usual_identity(row["ref"])


def action_key(row_key: str, text: str) -> str:
    """An action has no identity but its wording."""
    return f"{digest(text)}:{row_key}"


def parent_of(kind: str, facts: Facts) -> Id | None:
    return (ABOVE[kind], facts[PARENT]) if kind in ABOVE and facts.get(PARENT) else None


def title_of(kind: str, facts: Facts) -> str:
    if kind == "element":
        return element_label(facts.get("number", ""), facts.get("name", ""))
    if kind == CHAIN:
        return " · ".join(facts[name] for name in ("name", "cause") if name in facts)
    return next((facts[name] for name in TEXTS.get(kind, ()) if name in facts), "")


def orders(things: Mapping[Id, Facts]) -> dict[str, list[str]]:
    """The keys of each parent's children of one kind, by "kind:parent"."""
    found = defaultdict(list)
    for (kind, key), facts in things.items():
        if kind in NODES or kind == CHAIN:
            found[f"{kind}:{facts.get(PARENT, '')}"].append(key)
    return dict(found)


def frozen_things(study: Mapping[str, Any]) -> dict[Id, Facts]:
    """Of an approved revision. Siblings are in their order."""
    structure = study.get("structure") or {}
    things: dict[Id, Facts] = {
        (SYMBOL, each["symbol"]): _facts(SYMBOL, each) for each in structure.get("symbols") or ()
    }
    for kind, model in NODES.items():
        for node in structure.get(_LIST_OF[model]) or ():
            things[kind, node["id"]] = _facts(kind, node, parent=node.get(model.PARENT))
    for row in study["failure_modes"]:
        key, origin = identity_of(row), {name: row.get(name) for name in ORIGIN}
        things[CHAIN, key] = _facts(CHAIN, row, parent=row.get("failure"), **origin)
        for action in row.get("actions") or ():
            if action.get("status") != Action.Status.DROPPED:
                things[ACTION, action_key(key, action["text"])] = _facts(ACTION, action, parent=key)
    return things


@dataclass(frozen=True)
class Own:
    """Something of this project, deleted or not. Its links are in the foundation's keys."""

    pk: int
    facts: Facts
    is_live: bool = True
    ref: str = ""
    is_finished: bool = False


def own_things(project: Project, sources: Iterable[Source]) -> dict[Id, Own]:
    """What has no source gets a key that no foundation can have."""
    known = {(each.kind, each.node or each.failure_mode_id): each.key for each in sources}
    keys: dict[tuple[str, int | None], str] = {}
    things = {
        (SYMBOL, each["symbol"]): Own(each["pk"], _facts(SYMBOL, each))
        for each in project.special_symbols.values("pk", *TEXTS[SYMBOL])
    }
    for kind, model in NODES.items():
        every = model.with_deleted.filter(project=project)
        nodes = list(every.values("pk", "key", "deleted_at", model.PARENT, *model.FIELDS))
        for node in nodes:
            keys[kind, node["pk"]] = known.get((kind, node["key"]), f"\0{node['pk']}")
        for node in nodes:
            facts = _facts(kind, node, parent=keys.get((ABOVE[kind], node[model.PARENT])))
            things[kind, keys[kind, node["pk"]]] = Own(node["pk"], facts, not node["deleted_at"])
    rows = FailureMode.with_deleted.filter(project=project)
    for row in rows.values("pk", "ref", "deleted_at", *LINKS, *HAZARD_FIELDS):
        key = keys[CHAIN, row["pk"]] = known.get((CHAIN, row["pk"]), f"\0{row['pk']}")
        origin = {name: keys.get((kind, row[name])) for name, kind in ORIGIN.items()}
        facts = _facts(CHAIN, row, parent=keys.get(("failure", row["failure"])), **origin)
        things[CHAIN, key] = Own(row["pk"], facts, not row["deleted_at"], row["ref"])
    actions = Action.objects.filter(failure_mode__project=project)
    for action in actions.values("pk", "failure_mode", "status", *ACTION_FIELDS):
        row_key, status = keys[CHAIN, action["failure_mode"]], action["status"]
        at = (ACTION, action_key(row_key, action["text"]))
        if at not in things or not things[at].is_live:
            things[at] = Own(
                action["pk"],
                _facts(ACTION, action, parent=row_key),
                is_live=status != Action.Status.DROPPED,
                is_finished=status in Action.FINISHED,
            )
    return things


def _facts(kind: str, values: Mapping[str, Any], **links: str | None) -> Facts:
    given = {name: values.get(name) for name in TEXTS[kind]} | links
    return {name: value for name, value in given.items() if value}
