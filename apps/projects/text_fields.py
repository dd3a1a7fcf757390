"""Which of a failure mode's text fields a project shows. No text that was entered is hidden."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Count, Q

from apps.projects.models import FailureMode, Project
from apps.projects.models.worksheet import ShownIn

FOR_THE_RECORD = {n for n, at in FailureMode.SHOWN_ONLY_IN.items() if at is ShownIn.WORKPLACE}
"""Seldom needed in a meeting: far right in the sheet, and exported only where filled in."""


def shown_in_project(project: Project, names: Iterable[str] = FailureMode.TEXT_FIELDS) -> list[str]:
    """Those of `names` that its pages and forms have."""
    unused = _unused(project.kind, project.is_structured)
    filled = project.failure_modes.aggregate(
        **{f"{name}_filled": Count("pk", filter=~Q(**{name: ""})) for name in unused}
    )
    return [name for name in names if name not in unused or filled[f"{name}_filled"]]


def shown_in_study(study: Any, names: Iterable[str] = FailureMode.TEXT_FIELDS) -> list[str]:
    """The same for a typed study, or for the data of a study file."""
    structure = _value(study, "structure")
    is_structured = bool(structure and _value(structure, "elements"))
    unused = _unused(_value(study, "kind") or Project.Kind.WORKPLACE, is_structured)
    rows = _value(study, "failure_modes")
    return [name for name in names if name not in unused or any(_value(r, name) for r in rows)]


def exported_from(study: Any, names: Iterable[str]) -> list[str]:
    """The columns of an exported worksheet. Those of release 1.0 keep their places."""
    rows = _value(study, "failure_modes")
    empty = {name for name in FOR_THE_RECORD if not any(_value(row, name) for row in rows)}
    return [name for name in shown_in_study(study, names) if name not in empty]


def _unused(kind: str, is_structured: bool) -> set[str]:
    applies = {
        ShownIn.STRUCTURED: is_structured,
        ShownIn.FLAT: not is_structured,
        ShownIn.WORKPLACE: kind == Project.Kind.WORKPLACE,
    }
    return {name for name, where in FailureMode.SHOWN_ONLY_IN.items() if not applies[where]}


def _value(part: Any, name: str) -> Any:
    return part.get(name) if isinstance(part, dict) else getattr(part, name, None)


SHOWN_AT_FIRST = shown_in_study({"kind": Project.Kind.SERVICE, "failure_modes": []})
"""For a form that does not know the project yet."""
