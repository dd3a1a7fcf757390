"""How a project takes its record from its workplace.

The project holds a copy, so that its study file, reports and revisions need no workplace. An open
project's copy follows every change. A closed one's stays as approved, until its next revision.
"""

from typing import Any

from apps.core.models import Change
from apps.projects.access import Actor
from apps.projects.editing import Edit
from apps.projects.models import PERSON_ON_RECORD, Project, RecordRole
from apps.projects.services.projects import WORKPLACE_FIELDS, with_validity
from apps.workplaces.models import Workplace

DETAILS = {name: "name" if name == "workplace" else name for name in WORKPLACE_FIELDS}
"""The workplace's field for each of the project's."""


def record_of(workplace: Workplace) -> dict[str, Any]:
    """By the project's field names. People come in the order of the roles."""
    people = workplace.people.exclude(role="").values(*PERSON_ON_RECORD)
    return {theirs: getattr(workplace, ours) for theirs, ours in DETAILS.items()} | {
        "logo_id": workplace.logo_id,
        "people": sorted(people, key=lambda person: RecordRole.values.index(person["role"])),
    }


def differences(project: Project, record: dict[str, Any]) -> dict[str, Any]:
    """What taking `record` would change in the project, its validity date included."""
    values = {name: value for name, value in record.items() if getattr(project, name) != value}
    values = with_validity(project, values)
    return {name: value for name, value in values.items() if getattr(project, name) != value}


def catch_up(edit: Edit, record: dict[str, Any] | None = None) -> None:
    """Give an open project its workplace's present record."""
    project = edit.project
    if project.is_closed or project.belongs_to is None:
        return
    if values := differences(project, record or record_of(project.belongs_to)):
        edit.update(project, **values)


def set_link(edit: Edit, workplace: Workplace | None) -> None:
    """History names the workplace, since the project's team may be unable to open it."""
    project = edit.project
    if project.belongs_to != workplace:
        before, after = (
            {"linked_to": each and each.name} for each in (project.belongs_to, workplace)
        )
        project.belongs_to = workplace
        project.save(update_fields=["belongs_to"])
        edit.log(Change.Verb.UPDATE, project, before=before, after=after)
    catch_up(edit)


def locked_projects(workplace: Workplace) -> list[Project]:
    """Closed ones too, or one that is being reopened could miss a change."""
    projects = workplace.projects.select_for_update(no_key=True).order_by("pk")
    list(projects.values_list("pk"))  # a copy that is made while this waits is seen only afterwards
    return list(projects)


def keep_projects_in_step(workplace: Workplace, actor: Actor | None) -> None:
    """Under the workplace's lock. The actor need not be in these projects' teams."""
    record = record_of(workplace)
    for project in locked_projects(workplace):
        edit = Edit(project, actor, rescore=False)
        catch_up(edit, record)
        edit.finish(rescore=False)
