"""Choosing a project's risk model. A stored rating must keep its meaning."""

from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Conflict
from apps.core.validation import validate
from apps.library.risk_models.definition import read_definition
from apps.projects.models import Project
from apps.projects.rated import has_levels_in_use

_FIELDS = ("risk_model", "model_definition")


def with_model_checked(project: Project, values: dict[str, Any]) -> dict[str, Any]:
    """Another model comes with its own bands, so it leaves the project's copy behind."""
    if not values.keys() & _FIELDS:
        return values
    key = values.get("risk_model", project.risk_model)
    own = project.model_definition if key == project.risk_model else None
    coming = Project(name="-", risk_model=key, rating_scale=project.rating_scale)
    coming.scale_definition = project.scale_definition
    validate(coming, constraints=False)
    coming.model_definition = read_definition(key, values.get(_FIELDS[1], own), at=_FIELDS[1])
    is_rated = project.pk and has_levels_in_use(project)
    if is_rated and coming.worded_model.rules.factors != project.worded_model.rules.factors:
        message = _("People have already rated on these factors and levels, so they cannot change.")
        raise Conflict(message, place="risk_model" if key != project.risk_model else _FIELDS[1])
    return values | {"model_definition": coming.model_definition}
