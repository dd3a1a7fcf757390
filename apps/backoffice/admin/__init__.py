"""Importing this registers every list and form of the admin panel."""

from apps.backoffice.admin import (
    accounts,
    actions,
    incidents,
    library,
    members,
    projects,
    records,
    structure,
    templates,
    workplaces,
    worksheet,
)

__all__ = [
    "accounts",
    "actions",
    "incidents",
    "library",
    "members",
    "projects",
    "records",
    "structure",
    "templates",
    "workplaces",
    "worksheet",
]
