"""Which kinds of rating exist. Apps further down add theirs, so the models are asked."""

from typing import Any

from django.db import models

from apps.projects.models import FactorRating, Member


def rating_models() -> list[type[models.Model]]:
    """A rating is whatever keeps its member from being deleted."""
    return [
        relation.related_model  # type: ignore[misc]
        for relation in Member._meta.related_objects
        if relation.on_delete is models.RESTRICT
    ]


def inherited_ratings() -> dict[str, models.QuerySet[Any]]:
    """By model label: those saved before their seat last changed hands."""
    return {
        model._meta.label_lower: model._base_manager.filter(
            saved_at__lt=models.F("member__seated_at")
        )
        for model in rating_models()
    }


def has_ratings(*, on_scale: bool | None = None, **lookups: object) -> bool:
    """`on_scale` picks O, S, D ratings (True) or ratings of actions (False)."""
    return any(
        model._base_manager.filter(**lookups).exists()
        for model in rating_models()
        if on_scale in (None, issubclass(model, FactorRating))
    )
