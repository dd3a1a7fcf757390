"""Every risk model's wording, by the key that apps.scoring.risk_models gives it."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from apps.library.definitions import ScaleDefinition, worded_scale
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.definition import ModelDefinition, numbers_of
from apps.library.risk_models.hybrid import WordedHybrid
from apps.library.risk_models.products import WordedFineKinney, WordedMatrix
from apps.library.risk_models.quality import WordedActionPriority, WordedClassic
from apps.scoring.inputs import Settings

WORDED_MODELS: dict[str, type[WordedModel]] = {
    "hybrid": WordedHybrid,
    "classic": WordedClassic,
    "action_priority": WordedActionPriority,
    "fine_kinney": WordedFineKinney,
    "matrix": WordedMatrix,
}

SETTINGS = tuple(field.name for field in fields(Settings) if field.name != "own")
"""A project's fields, and a study file's settings, have these names."""


def worded_model(
    settings: Mapping[str, Any],
    own_scale: ScaleDefinition | None,
    kind: str,
    own: ModelDefinition | None = None,
) -> WordedModel:
    scale = worded_scale(settings["rating_scale"], own_scale, kind)
    given = {name: settings[name] for name in SETTINGS if settings.get(name) not in (None, {})}
    chosen = Settings(**given | {"rating_scale": scale.numbers, "own": numbers_of(own or {})})
    return WORDED_MODELS[chosen.risk_model](chosen, scale, kind, own or {})
