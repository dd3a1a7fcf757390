from typing import Any

from apps.projects.models import Project


def project_field(name: str, **options: Any) -> Any:
    return Project._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]
