"""What goes from one client's project to the next. A field that is not listed here stays behind."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict
from uuid import UUID, uuid4

from django.db import transaction

from apps.actions.models import Action
from apps.core.text import fold
from apps.projects.access import Actor, Right, access_to
from apps.projects.editing import editing
from apps.projects.models import FailureMode, Project
from apps.projects.services.projects import create_project
from apps.projects.services.worksheet import add_failure_modes

PROJECT_FIELDS = ("kind", "risk_model")
HAZARD_FIELDS = (
    *("item", "name", "effect", "cause", "controls", "exposed"),
    *("prevention_controls", "detection_controls", "source", "activity", "legal_reference"),
)
ACTION_FIELDS = ("text", "control", "kind")


class CarriedHazard(TypedDict):
    texts: dict[str, str]
    actions: list[dict[str, str]]


class Content(TypedDict):
    project: dict[str, str]
    hazards: list[CarriedHazard]


def content_of(project: Project) -> Content:
    actions = defaultdict(list)
    numbers: dict[UUID, str] = {}
    planned = Action.objects.filter(failure_mode__project=project)
    for action in planned.exclude(status=Action.Status.DROPPED).values(
        "failure_mode", "group", *ACTION_FIELDS
    ):
        if group := action["group"]:  # a number, so that nothing leads back to the client
            action["group"] = numbers.setdefault(group, str(len(numbers) + 1))
        actions[action["failure_mode"]].append(_filled(action, (*ACTION_FIELDS, "group")))
    return {
        "project": {name: getattr(project, name) for name in PROJECT_FIELDS},
        "hazards": [
            {"texts": _filled(row, HAZARD_FIELDS), "actions": actions[row["pk"]]}
            for row in project.failure_modes.values("pk", *HAZARD_FIELDS)
        ],
    }


@transaction.atomic
def start_project(user: Actor, name: str, content: Content) -> Project:
    project = create_project(user, name=name, **content["project"])
    add_hazards(user, project.pk, content["hazards"])
    return project


@transaction.atomic
def add_hazards(
    user: Actor, project_id: int, hazards: Sequence[CarriedHazard]
) -> list[FailureMode]:
    """All or none, each with its actions, as open ones."""
    rows = add_failure_modes(user, project_id, [hazard["texts"] for hazard in hazards])
    groups: dict[str | None, UUID | None] = defaultdict(uuid4, {None: None})
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        edit.create_many(
            [
                Action(failure_mode=row, **{**action, "group": groups[action.get("group")]})
                for row, hazard in zip(rows, hazards, strict=True)
                for action in hazard["actions"]
            ]
        )
    return rows


@transaction.atomic
def add_missing_hazards(user: Actor, project_id: int, content: Content) -> list[FailureMode]:
    """Leaves out what the project has already, so doing it twice adds nothing."""
    project = access_to(user, project_id, Right.FACILITATE, lock=True).project
    present = set(map(_identity, project.failure_modes.values(*_IDENTIFYING)))
    missing = [each for each in content["hazards"] if _identity(each["texts"]) not in present]
    return add_hazards(user, project_id, missing)


_IDENTIFYING = ("item", "activity", "name", "effect", "cause")


def _identity(texts: Mapping[str, Any]) -> tuple[str, ...]:
    return tuple(fold(texts.get(name, "")).strip() for name in _IDENTIFYING)


def _filled(row: Mapping[str, Any], names: Sequence[str]) -> dict[str, str]:
    return {name: row[name] for name in names if row[name]}
