"""What a structure still lacks. It reads texts only, so it also answers while rating is blind."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from apps.core.snapshots import consistent_read
from apps.core.text import fold
from apps.projects.access import Actor, access_to
from apps.projects.models import ControlLine, Element, Project
from apps.structure.kinds import CHAIN
from apps.structure.tree import Chain, FailureNode, FunctionNode, Id, Tree, of_project

CONTROLS = ("prevention_controls", "detection_controls", "controls")

_DENIALS = frozenset(
    fold(
        "none no not nothing nil null na tbd tba tbc unknown missing without 0 "
        "yok yoktur hiç hiçbiri hayır değil değildir bulunmuyor bulunmamaktadır belirlenecek"
    ).split()
)
_FILLERS = frozenset(
    fold(
        "control controls prevention detection p d pc dc current currently existing exists there "
        "is are in place at present the moment yet so far applicable available defined planned "
        "kontrol kontrolü kontroller önlem önleme önleyici saptama saptayıcı tespit ö s mevcut "
        "henüz şu an anda herhangi bir hiçbir tanımlı"
    ).split()
)


class Lack(TextChoices):
    """The gravest first."""

    NOT_IN_PLAN = "not_in_plan", _("Special characteristic missing from the control plan")
    NO_CONTROL = "no_control", _("Cause with no control")
    NO_FAILURE = "no_failure", _("Function with no failure mode")
    NO_CAUSE = "no_cause", _("Failure mode with no cause")
    NO_EFFECT = "no_effect", _("Failure mode with no effect")
    NO_FUNCTION = "no_function", _("Part or process step with no function")
    NO_SPECIFICATION = "no_specification", _("Special characteristic with no specification")
    NO_REACTION = "no_reaction", _("Control plan line with no reaction plan")
    UNPLACED = "unplaced", _("Row that is not placed in the structure")


@dataclass(frozen=True, slots=True)
class Gap:
    lack: Lack
    kind: str
    id: Id
    text: str
    under: tuple[str, ...]
    """What it stands under, from the top."""


def find(user: Actor, project_id: int) -> list[Gap]:
    with consistent_read():
        project = access_to(user, project_id).project
        tree = of_project(project)
    return of_tree(tree, has_plan=project.kind == Project.Kind.PROCESS)


def of_tree(tree: Tree, *, has_plan: bool) -> list[Gap]:
    """By what they lack, and then in process order. A flat project has none."""
    order = {lack: place for place, lack in enumerate(Lack)}
    found = _in_tree(tree, has_plan) if tree.wholes else ()
    return sorted(found, key=lambda gap: order[gap.lack])


@lru_cache(maxsize=1024)
def says_nothing(text: str) -> bool:
    """True of an empty cell, and of one such as "-", "N/A" or "No controls in place"."""
    words = set(re.findall(r"[^\W_]+", re.sub(r"\bn[/.] ?a\b", "na", fold(text))))
    return not words or (bool(words & _DENIALS) and words <= _DENIALS | _FILLERS)


def _in_tree(tree: Tree, has_plan: bool) -> Iterator[Gap]:
    for element in tree.elements():
        if element.level == Element.Level.FOCUS and not element.functions:
            yield Gap(Lack.NO_FUNCTION, "element", element.id, element.label, ())
        for function in element.functions:
            yield from _in_function(function, has_plan)
    for chain in tree.unplaced:
        under = (chain.row.item,) if chain.row.item else ()
        yield Gap(Lack.UNPLACED, CHAIN, chain.id, f"{chain.row.ref} · {chain.row.name}", under)
        if not _is_controlled(chain):
            yield Gap(Lack.NO_CONTROL, CHAIN, chain.id, _cause(chain), (*under, chain.row.name))


def _in_function(function: FunctionNode, has_plan: bool) -> Iterator[Gap]:
    under, named = (function.element.label,), function.characteristic or function.text
    if function.element.level == Element.Level.FOCUS and not function.failures:
        yield Gap(Lack.NO_FAILURE, "function", function.id, function.text, under)
    if function.symbol:
        special = "function", function.id, f"{function.symbol} {named}", under
        texts = (getattr(line, n) for line in function.control_lines for n in ControlLine.FIELDS)
        if has_plan and all(map(says_nothing, texts)):
            yield Gap(Lack.NOT_IN_PLAN, *special)
        if not function.requirement:
            yield Gap(Lack.NO_SPECIFICATION, *special)
    for line in function.control_lines if has_plan else ():
        if says_nothing(line.reaction):
            yield Gap(Lack.NO_REACTION, "control_line", line.id, named, under)
    for failure in function.failures:
        yield from _in_failure(failure, (*under, function.text))


def _in_failure(failure: FailureNode, under: tuple[str, ...]) -> Iterator[Gap]:
    if not failure.effects:
        yield Gap(Lack.NO_EFFECT, "failure", failure.id, failure.name, under)
    if not failure.chains:
        yield Gap(Lack.NO_CAUSE, "failure", failure.id, failure.name, under)
    for chain in failure.chains:
        if not any(map(str.isalnum, chain.row.cause)):  # "No control" can be a cause
            yield Gap(Lack.NO_CAUSE, CHAIN, chain.id, f"{chain.row.ref} · {failure.name}", under)
        elif not _is_controlled(chain):
            yield Gap(Lack.NO_CONTROL, CHAIN, chain.id, _cause(chain), (*under, failure.name))


def _is_controlled(chain: Chain) -> bool:
    return not all(says_nothing(getattr(chain.row, name)) for name in CONTROLS)


def _cause(chain: Chain) -> str:
    return f"{chain.row.ref} · {chain.row.cause or chain.row.name}"
