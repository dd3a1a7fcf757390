"""Which kinds of rating exist. Those of apps.actions cannot be imported from here."""

from typing import Any

from django.apps import apps
from django.db import models

from apps.projects.models import AgreedRating, FactorRating, Project

RATING_MODELS = (
    "projects.Rating",
    "actions.ActionRating",
    "actions.AfterRating",
    "actions.EarlierAfterRating",
)


def inherited_ratings() -> dict[str, models.QuerySet[Any]]:
    """By model label: those saved before their member's present holder came."""
    return {
        model._meta.label_lower: model._base_manager.filter(
            saved_at__lt=models.F("member__seated_at")
        )
        for model in map(apps.get_model, RATING_MODELS)
    }


def has_ratings(*, on_scale: bool | None = None, **lookups: object) -> bool:
    """`on_scale` picks ratings of risks (True) or ratings of actions (False)."""
    return any(
        model._base_manager.filter(**lookups).exists()
        for model in map(apps.get_model, RATING_MODELS)
        if on_scale in (None, issubclass(model, FactorRating))
    )


def has_levels_in_use(project: Project) -> bool:
    """Stored ratings are positions, so other factors or levels would change their meaning."""
    agreed = AgreedRating.objects.filter(failure_mode__project=project)
    harms = apps.get_model("actions.LinkedIncident").objects.filter(failure_mode__project=project)
    is_rated = has_ratings(on_scale=True, member__project=project) or agreed.exists()
    return is_rated or harms.exclude(harm=None).exists()
