from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.clashes import ClashForm
from apps.core.forms import NumberField
from apps.projects.models import Project
from apps.projects.models.project import MAX_THRESHOLD


def _threshold(label: StrOrPromise) -> NumberField:
    return NumberField(label=label, min_value=0, max_value=MAX_THRESHOLD)


class ThresholdForm(ClashForm, forms.Form):
    rpn3_threshold = _threshold(_("Order of work (RPN3)"))
    rpn1_threshold = _threshold(_("Risk alone (RPN1)"))

    def __init__(self, data: Any = None, *, project: Project | None = None) -> None:
        """Without a project the thresholds are only being tried."""
        names = self.base_fields if project else ()
        super().__init__(data, initial={name: getattr(project, name) for name in names})

    def remembers(self, name: str) -> bool:
        return name in self.initial

    @property
    def thresholds(self) -> dict[str, float]:
        """By score: what was entered and is valid, or else what the form started with."""
        values = getattr(self, "cleaned_data", self.initial)
        return {name.removesuffix("_threshold"): value for name, value in values.items()}
