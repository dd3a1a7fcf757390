"""What goes from one client's project to the next. A field that is not listed here stays behind."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict
from uuid import UUID, uuid4

from django.db import transaction

from apps.actions.models import Action
from apps.core.text import fold
from apps.exchange.structure import StructureStore
from apps.exchange.studyfile.schema import Structure, StudyFile
from apps.exchange.writing import write_study
from apps.projects.access import Actor, Right, access_to
from apps.projects.chains import LINKS
from apps.projects.editing import editing
from apps.projects.models import FailureMode, Project
from apps.projects.services.projects import create_project
from apps.projects.services.worksheet import add_failure_modes

HAZARD_FIELDS = (
    *("item", "name", "effect", "cause", "controls", "exposed"),
    *("prevention_controls", "detection_controls", "source", "activity", "legal_reference"),
)
ACTION_FIELDS = ("text", "control", "kind")


class CarriedHazard(TypedDict):
    texts: dict[str, str]
    actions: list[dict[str, str]]
    links: NotRequired[dict[str, str]]
    """Its place in the content's structure."""


class Content(TypedDict):
    project: dict[str, str]
    hazards: list[CarriedHazard]
    structure: NotRequired[dict[str, Any]]
    """As in a study file."""


def content_of(project: Project) -> Content:
    return content_of_study(write_study(project))


def content_of_study(study: Mapping[str, Any]) -> Content:
    """Of a study file's JSON, such as a revision froze."""
    head = StudyFile.model_validate({**study, "failure_modes": []})
    content: Content = {
        "project": {"kind": head.kind, "risk_model": head.settings.risk_model},
        "hazards": list(map(_hazard, study["failure_modes"])),
    }
    if study.get("structure"):
        content["structure"] = study["structure"]
    return content


def _hazard(row: Mapping[str, Any]) -> CarriedHazard:
    kept = (a for a in row.get("actions") or () if a.get("status") != Action.Status.DROPPED)
    hazard: CarriedHazard = {
        "texts": _filled(row, HAZARD_FIELDS),
        "actions": [_filled(action, (*ACTION_FIELDS, "group")) for action in kept],
    }
    if links := _filled(row, LINKS):
        hazard["links"] = links
    return hazard


@transaction.atomic
def start_project(user: Actor, name: str, content: Content) -> Project:
    project = create_project(user, name=name, **content["project"])
    fill(user, project, content)
    return project


def fill(user: Actor, project: Project, content: Content) -> list[FailureMode]:
    """For a project that the caller's transaction has just made. Its nodes keep their keys."""
    StructureStore(project, Structure.model_validate(content.get("structure", {})))
    tables = (project.failures.select_related("function__element"), project.elements.all())
    nodes = {
        (name, node.key): node
        for name, rows in zip(LINKS, (*tables, project.functions.all()), strict=True)
        for node in rows
    }
    links = [
        {name: nodes[name, key] for name, key in hazard.get("links", {}).items()}
        for hazard in content["hazards"]
    ]
    return add_hazards(user, project.pk, content["hazards"], links=links)


@transaction.atomic
def add_hazards(
    user: Actor,
    project_id: int,
    hazards: Sequence[CarriedHazard],
    *,
    links: Sequence[Mapping[str, Any]] = (),
    before_id: int | None = None,
) -> list[FailureMode]:
    """All or none, each with its actions, as open ones. Without `links` the rows are flat."""
    texts = [hazard["texts"] for hazard in hazards]
    rows = add_failure_modes(user, project_id, texts, links=links, before_id=before_id)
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
    return {name: str(row[name]) for name in names if row.get(name)}
