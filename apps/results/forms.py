from django import forms
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.forms import NumberField
from apps.projects.models.project import MAX_THRESHOLD


def _threshold(label: StrOrPromise) -> NumberField:
    return NumberField(label=label, min_value=0, max_value=MAX_THRESHOLD)


class ThresholdForm(forms.Form):
    rpn3_threshold = _threshold(_("Order of work (RPN3)"))
    rpn1_threshold = _threshold(_("Risk alone (RPN1)"))

    @property
    def thresholds(self) -> dict[str, float]:
        """By score: what was entered and is valid, or else what the form started with."""
        values = getattr(self, "cleaned_data", self.initial)
        return {name.removesuffix("_threshold"): value for name, value in values.items()}
