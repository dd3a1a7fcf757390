"""That a file's structure is a tree of the right levels, and that its chains agree with it."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils.translation import gettext as _

from apps.core.text import tidy_lines
from apps.exchange.studyfile import schema
from apps.exchange.studyfile.places import Path, place_of, quote, refusal
from apps.projects.models import Element
from apps.projects.models.structure import element_label


def check_structure(study: schema.StudyFile) -> None:
    """Also gives each chain the item and the effect that it leaves out."""
    structure = study.structure
    symbols = _by_id(structure.symbols, "symbols", "symbol")
    elements = _by_id(structure.elements, "elements")
    functions = _by_id(structure.functions, "functions")
    failures = _by_id(structure.failures, "failures")
    _by_id(structure.control_plan, "control_plan")
    for index, element in enumerate(structure.elements):
        _check_element(element, elements, ("structure", "elements", index))
    for index, function in enumerate(structure.functions):
        at = ("structure", "functions", index)
        _named(function, "element", elements, at)
        if function.symbol and function.symbol not in symbols:
            raise refusal((*at, "symbol"), _("This is not one of the project's special symbols."))
    for index, failure in enumerate(structure.failures):
        at = ("structure", "failures", index)
        if elements[_named(failure, "function", functions, at).element].level != "focus":
            message = _("A failure mode belongs to a function of a part or process step.")
            raise refusal((*at, "function"), message)
    for index, line in enumerate(structure.control_plan):
        _named(line, "function", functions, ("structure", "control_plan", index))
    for index, row in enumerate(study.failure_modes):
        if shared := _named(row, "failure", failures, ("failure_modes", index)):
            focus = elements[functions[shared.function].element]
            texts = {"item": element_label(focus.number, focus.name)}
            _share(row, texts | shared.pick("name", "effect"), ("failure_modes", index))
        if row.work_element is not None or row.work_function is not None:
            _check_origin(row, elements, functions, ("failure_modes", index))


def _by_id(parts: Sequence[Any], name: str, key: str = "id") -> dict[str, Any]:
    first: dict[str, int] = {}
    for index, part in enumerate(parts):
        if (seen := first.setdefault(getattr(part, key), index)) != index:
            message = _("%(value)s is already used at %(place)s.") % {
                "value": quote(getattr(part, key)),
                "place": place_of(("structure", name, seen, key)),
            }
            raise refusal(("structure", name, index, key), message)
    return {each: parts[index] for each, index in first.items()}


def _named(part: schema.Part, key: str, among: Mapping[str, Any], at: Path) -> Any:
    if (wanted := getattr(part, key)) is None:
        return None
    if wanted not in among:
        message = _("Nothing of this kind in the structure has the id %(id)s.")
        raise refusal((*at, key), message % {"id": quote(wanted)})
    return among[wanted]


def _check_element(element: schema.Element, elements: Mapping[str, Any], at: Path) -> None:
    """Each level lies below its parent's, which also rules out a loop."""
    parent = _named(element, "parent", elements, at)
    if Element.LEVEL_UNDER.get(parent and parent.level) != element.level:
        message = _('The levels are "whole", under it "focus", and under that "work".')
        raise refusal((*at, "parent"), message)
    if element.kind and element.level != Element.Level.WORK:
        raise refusal((*at, "kind"), _("Only a work element has a kind."))


def _share(row: schema.FailureMode, texts: Mapping[str, str], at: Path) -> None:
    for name, text in texts.items():
        own = getattr(row, name)
        if own and own != text and tidy_lines(own) != tidy_lines(text):
            message = _("This must read as it does in the structure: %(text)s")
            raise refusal((*at, name), message % {"text": quote(text)})
        setattr(row, name, text)


def _check_origin(
    row: schema.FailureMode, elements: Mapping[str, Any], functions: Mapping[str, Any], at: Path
) -> None:
    if row.failure is None:
        raise refusal((*at, "failure"), _("This is missing."))
    element = _named(row, "work_element", elements, at)
    if element is None or element.level != Element.Level.WORK:
        raise refusal((*at, "work_element"), _("A cause arises at a work element."))
    function = _named(row, "work_function", functions, at)
    if function and function.element != element.id:
        raise refusal((*at, "work_function"), _("This function belongs to another element."))
