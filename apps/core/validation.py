"""One check for every row that a service saves, the same on SQLite and PostgreSQL."""

import math
import sys
from datetime import date
from types import NoneType
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import CharField, DateField, Model, TextField
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.text import is_storable


def validate(instance: Model, *, constraints: bool = True) -> None:
    """Raise Invalid with the field's name. Checking `constraints` costs a query for each."""
    fields = instance._meta.concrete_fields
    for field in fields:
        _check_type(field, field.value_from_object(instance))
    try:
        # Services fetch related rows through the project, so they are known to exist.
        instance.clean_fields(exclude={field.name for field in fields if field.is_relation})
        for field in fields:
            value = field.value_from_object(instance)
            _check_storable(value, field.name)
            # Django leaves a TextField's max_length to forms.
            if isinstance(value, str) and field.max_length and len(value) > field.max_length:
                message = _("At most %(limit)d characters fit here.")
                raise Invalid(message % {"limit": field.max_length}, place=field.name)
        instance.clean()
        if constraints:
            instance.validate_unique()
            instance.validate_constraints()
    except ValidationError as error:
        raise Invalid.from_validation(error) from error


def _check_type(field: Any, value: Any) -> None:
    """Django lets any empty value into an optional field, and trips over a number as a date."""
    if value is None and field.null:
        return
    if isinstance(field, CharField | TextField) and isinstance(value, NoneType | list | dict):
        raise Invalid(_("This must be text."), place=field.name)
    if isinstance(field, DateField) and not (value and isinstance(value, date | str)):
        raise Invalid(_("This must be a date."), place=field.name)
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        raise Invalid(_("This must be a finite number."), place=field.name)


def _check_storable(value: Any, place: str) -> None:
    if isinstance(value, str) and not is_storable(value):
        raise Invalid(_("The text holds a character that cannot be stored."), place=place)
    if isinstance(value, float) and not math.isfinite(value):
        raise Invalid(_("This must be a finite number."), place=place)
    if isinstance(value, dict):
        value = [*value, *value.values()]
    if isinstance(value, list):
        for part in value:
            _check_storable(part, place)
