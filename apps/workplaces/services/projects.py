"""Bringing projects into a workplace, and taking them out."""

import re
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Conflict
from apps.projects.access import Actor, Right, access_to
from apps.projects.editing import editing
from apps.projects.models import Project
from apps.projects.services.projects import create_project
from apps.workplaces.access import access_to_workplace
from apps.workplaces.editing import editing_workplace
from apps.workplaces.models import Person, Workplace
from apps.workplaces.records import DETAILS, set_link
from apps.workplaces.services.workplaces import create_workplace


def link_project(user: Actor, project_id: int, workplace_id: int | None) -> Project:
    """For someone who facilitates the project and manages the workplace. None takes it out.

    A closed project keeps its approved record, and one that leaves keeps the record that it has.
    """
    with transaction.atomic():
        project = access_to(user, project_id, Right.FACILITATE).project
        workplace = None
        if workplace_id is not None:
            is_new = workplace_id != project.belongs_to_id
            workplace = access_to_workplace(user, workplace_id, manage=True, lock=is_new).workplace
        with editing(user, project_id, rescore=False, when_closed=True) as edit:
            set_link(edit, workplace)
            return edit.project


def start_project(user: Actor, workplace_id: int, /, **values: Any) -> Project:
    """As `create_project`, in a workplace."""
    with transaction.atomic():
        access_to_workplace(user, workplace_id, manage=True, lock=True)
        return link_project(user, create_project(user, **values).pk, workplace_id)


def workplace_from_project(user: Actor, project_id: int) -> Workplace:
    """Make a workplace of the project's record, with its logo and people, and put it there."""
    with transaction.atomic():
        project = access_to(user, project_id, Right.FACILITATE, lock=True).project
        if project.belongs_to_id:
            raise Conflict(_("This project already belongs to a workplace."), code="linked")
        values = {ours: getattr(project, theirs) for theirs, ours in DETAILS.items()}
        values["name"] = project.workplace.strip() or project.site.strip() or project.name
        values["departments"] = _listed(project.departments)
        # Nobody gets a role that the record does not give them.
        workplace = create_workplace(user, own_role="", **values)
        with editing_workplace(user, workplace.pk) as edit:
            edit.update(edit.workplace, logo_id=project.logo_id)
            creator = edit.workplace.people.get()
            for person in project.people:
                if person["name"] == creator.name and not creator.role:
                    edit.update(creator, **person)
                else:
                    edit.create(Person(workplace=edit.workplace, **person))
        link_project(user, project_id, workplace.pk)
        return edit.workplace


def _listed(text: str) -> list[str]:
    """A record's departments are free text: one to a line, or run together in one."""
    lines = text.strip().splitlines()
    names = lines if len(lines) > 1 else re.split(r"[;,]\s+|;", text)
    size = limits.NAME_LENGTH
    return [name[at : at + size] for name in names for at in range(0, len(name), size)]
