"""Importing this registers every list and form of the admin panel."""

from apps.backoffice.admin import (
    accounts,
    actions,
    library,
    members,
    projects,
    records,
    templates,
    workplaces,
    worksheet,
)

__all__ = [
    "accounts",
    "actions",
    "library",
    "members",
    "projects",
    "records",
    "templates",
    "workplaces",
    "worksheet",
]
