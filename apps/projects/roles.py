"""Who signs a workplace's document. `record` is a project, or a study's record."""

from typing import Any

from django.utils.translation import gettext as _

from apps.projects.models import Project, RecordRole


def is_signed_by_roles(kind: str, record: Any) -> bool:
    return kind == Project.Kind.WORKPLACE or bool(record.people)


def people_by_role(record: Any) -> dict[RecordRole, list[dict[str, str]]]:
    """Every role. The record's employer stands in while no person has that role."""
    found: dict[RecordRole, list[dict[str, str]]] = {role: [] for role in RecordRole}
    for person in map(dict, record.people):
        found[RecordRole(person["role"])].append(person)
    if record.employer and not found[RecordRole.EMPLOYER]:
        found[RecordRole.EMPLOYER].append({"name": record.employer})
    return found


def missing_roles_warning(record: Any) -> str:
    """Empty if every role has a name."""
    missing = [str(role.label) for role, people in people_by_role(record).items() if not people]
    message = _("Nobody is named for these roles, so their signature lines are blank: %(roles)s.")
    return message % {"roles": ", ".join(missing)} if missing else ""
