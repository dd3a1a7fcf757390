"""What the routes' serializers are built from. They check shapes; the rules are the services'."""

import math
from typing import Any, ClassVar

from django.db.models import Model
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.fields import Field

from apps.core import limits
from apps.core.lookups import LARGEST_ID
from apps.projects.access import access_to
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.scales import FACTORS

_MUST_BE_TEXT = gettext_lazy("This must be text, in quotes.")
_MUST_BE_A_NUMBER = gettext_lazy("This must be a finite number.")


class Strict(serializers.Serializer[Any]):
    """Refuses what it would otherwise drop or guess at: a misspelt key must not lose a rating."""

    arrives_as_text = False

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            faults = {name: fault for name in data if (fault := self._fault(name, data[name]))}
            if faults:
                raise serializers.ValidationError(faults)
        return super().to_internal_value(data)

    def _fault(self, name: str, value: Any) -> Any:
        if name not in self.fields or self.fields[name].read_only:
            known = ", ".join(key for key, field in self.fields.items() if not field.read_only)
            return _("This cannot be given here. These can: %(names)s.") % {"names": known}
        field = self.fields[name]
        if isinstance(field, serializers.ChoiceField) and not _is_choice(field, value):
            choices = ", ".join(str(choice) for choice in field.choices if choice)
            return _("This must be one of: %(choices)s.") % {"choices": choices}
        return None if self.arrives_as_text else _type_fault(field, value)


def _is_choice(field: serializers.ChoiceField, value: Any) -> bool:
    """Whether null and "" may be given is left to the field."""
    return value in (None, "", *field.choices)


def _type_fault(field: Field[Any, Any, Any, Any], value: Any) -> Any:
    """Left alone, the framework takes "7" for 7, true for 1.0, and "no" for false."""
    if value is None:
        return None
    if isinstance(field, serializers.ListField | serializers.DictField):
        parts = dict(enumerate(value)) if isinstance(value, list) else value
        if isinstance(parts, dict) and len(parts) <= limits.FAILURE_MODES:
            faults = {key: _type_fault(field.child, part) for key, part in parts.items()}
            return {key: fault for key, fault in faults.items() if fault}
    if isinstance(field, serializers.CharField | serializers.DateField):
        return None if isinstance(value, str) else _MUST_BE_TEXT
    if isinstance(field, serializers.IntegerField | serializers.FloatField):
        is_number = type(value) is int or (type(value) is float and math.isfinite(value))
        return None if is_number else _MUST_BE_A_NUMBER
    if isinstance(field, serializers.BooleanField) and not isinstance(value, bool):
        return _("This must be true or false.")
    return None


class Query(Strict):
    arrives_as_text = True


class Upload(Strict):
    """A multipart body."""

    arrives_as_text = True
    file = serializers.FileField()


class Id(serializers.IntegerField):
    """A row's id. Whether it belongs to the project is for the service to say."""

    def __init__(self, **options: Any) -> None:
        options.pop("queryset", None)
        super().__init__(min_value=1, max_value=LARGEST_ID, **options)

    def get_attribute(self, instance: Any) -> Any:
        if isinstance(instance, Model) and len(self.source_attrs) == 1:
            return instance.serializable_value(self.source_attrs[0])
        return super().get_attribute(instance)


class Row(Strict, serializers.ModelSerializer[Any]):
    """A model's fields, with no look-up and no check of its constraints."""

    serializer_related_field = Id  # type: ignore[assignment]

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(
        self, field_names: Any, declared_fields: Any, extra_kwargs: dict[str, Any]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        return extra_kwargs, {}


class Reply(serializers.Serializer[Any]):
    """Only ever written."""


class TypedJson(serializers.BaseSerializer[Any]):
    """Data that are JSON already. `shape` is the TypedDict that describes them."""

    shape: ClassVar[Any]

    def to_representation(self, instance: Any) -> Any:
        return instance


@extend_schema_field({"type": ["number", "string"], "examples": [7]})
class Level(Field[Any, Any, Any, Any]):
    """One of a factor's levels: 7, 0.5 or "MH"."""

    def to_internal_value(self, data: Any) -> Any:
        if type(data) not in (int, float, str):
            raise serializers.ValidationError(_("This must be a level of the rating scale."))
        return data

    def to_representation(self, value: Any) -> Any:
        return value


@extend_schema_field({"type": ["number", "string"]})
class Score(Level):
    """A number or, under a risk model of classes, a letter."""

    def to_internal_value(self, data: Any) -> Any:
        is_letter = data in [letter for model in RISK_MODELS.values() for letter in model.letters]
        if not is_letter and (fault := _type_fault(serializers.FloatField(), data)):
            raise serializers.ValidationError(fault)
        return data if is_letter else serializers.FloatField().to_internal_value(data)


class ByFactor(serializers.Serializer[Any]):
    """Starts with a level for each factor of the project's risk model."""

    levels_in = ""

    def get_fields(self) -> dict[str, Field[Any, Any, Any, Any]]:
        if "project_id" in self.context:
            access = access_to(self.context["request"].user, self.context["project_id"])
            models = [type(access.project.worded_model.rules)]
        else:  # the OpenAPI description, which holds for every project
            models = list(RISK_MODELS.values())
        levels = {}
        for key in dict.fromkeys(key for model in models for key in model.factor_keys):
            options: dict[str, Any] = (
                {"source": f"{self.levels_in}.{key}"} if self.levels_in else {}
            )
            if not all(key in model.factor_keys for model in models):
                options |= {"required": False, "help_text": "If the risk model has this factor."}
            levels[key] = Level(allow_null=True, **options)
        return levels | super().get_fields()


class FactorWeightsSerializer(Strict):
    def get_fields(self) -> dict[str, Field[Any, Any, Any, Any]]:
        return {key: serializers.FloatField() for key in FACTORS}


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def ids(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=Id(), **options)


def numbers(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=serializers.FloatField(allow_null=True), **options)


def batch(row: Strict) -> serializers.ListSerializer[Any]:
    """Counted before any row is looked at."""
    return serializers.ListSerializer(child=row, min_length=1, max_length=limits.FAILURE_MODES)
