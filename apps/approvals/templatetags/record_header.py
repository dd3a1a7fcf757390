from typing import Any

from django import template

from apps.projects import header
from apps.projects.models import Project

register = template.Library()


@register.filter
def header_facts(record: Project) -> list[tuple[str, Any]]:
    return header.header_of(record.kind, record)


@register.filter
def shows(record: Project, name: str) -> bool:
    return header.is_shown(record.kind, record, name)
