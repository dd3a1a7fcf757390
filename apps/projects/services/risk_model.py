"""Choosing a project's risk model. A stored rating must keep its meaning."""

from typing import Any

from django.utils.translation import gettext as _
from pydantic import TypeAdapter, ValidationError

from apps.core.errors import Conflict, Invalid
from apps.core.validation import validate
from apps.library.risk_models.definition import ModelDefinition, check_definition
from apps.projects.models import Project
from apps.projects.rated import has_ratings

_FIELDS = ("risk_model", "model_definition")
_SHAPE = TypeAdapter(ModelDefinition)


def with_model_checked(project: Project, values: dict[str, Any]) -> dict[str, Any]:
    """Another model comes with its own bands, so it leaves the project's copy behind."""
    if not values.keys() & _FIELDS:
        return values
    key = values.get("risk_model", project.risk_model)
    own = project.model_definition if key == project.risk_model else None
    coming = Project(name="-", risk_model=key, rating_scale=project.rating_scale)
    coming.scale_definition = project.scale_definition
    validate(coming, constraints=False)
    coming.model_definition = _checked_definition(key, values.get("model_definition", own))
    is_rated = project.pk and has_ratings(on_scale=True, member__project=project)
    if is_rated and coming.worded_model.rules.factors != project.worded_model.rules.factors:
        message = _("People have already rated on these factors and levels, so they cannot change.")
        raise Conflict(message, place="risk_model" if key != project.risk_model else _FIELDS[1])
    return values | {"model_definition": coming.model_definition}


def _checked_definition(key: str, given: Any) -> ModelDefinition | None:
    try:
        definition = _SHAPE.validate_python({} if given is None else given, strict=True)
        check_definition(key, definition)
    except ValidationError as error:
        steps = "".join(f"[{s}]" if type(s) is int else f".{s}" for s in error.errors()[0]["loc"])
        raise Invalid(_("This value does not fit here."), place=f"{_FIELDS[1]}{steps}") from None
    except Invalid as error:
        raise Invalid(error.message, place=f"{_FIELDS[1]}.{error.place}") from None
    return definition or None
