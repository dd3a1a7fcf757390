"""Which details of the record suit a project's kind. No value that was entered is hidden."""

from typing import Any

from django.utils.text import capfirst

from apps.projects.models import Project

HEADER_FIELDS = (
    "company",
    "subject",
    "customer",
    "programme",
    "fmea_number",
    "responsible",
    "started_on",
    "key_date",
    "revised_on",
)
_DATES = ("assessed_on", "valid_until")
_PRODUCT_KINDS = (Project.Kind.PROCESS, Project.Kind.DESIGN, Project.Kind.SYSTEM)


def has_header(kind: str) -> bool:
    """Whether the record is about a product or its making, rather than about a workplace."""
    return kind in _PRODUCT_KINDS


def is_shown(kind: str, record: Any, name: str) -> bool:
    """`record` is a project, or a study's record."""
    suits = name in _DATES or (name in HEADER_FIELDS) == has_header(kind)
    return suits or bool(getattr(record, name))


def header_of(kind: str, record: Any) -> list[tuple[str, Any]]:
    """The labels and values of the header's fields that are shown."""
    labels = {field.name: field.verbose_name for field in Project._meta.fields}
    shown = (name for name in HEADER_FIELDS if is_shown(kind, record, name))
    return [(str(capfirst(labels[name])), getattr(record, name)) for name in shown]
