from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.clashes import ClashForm
from apps.core.forms import NumberField
from apps.library.builtin import FACTOR_NAMES
from apps.sensitivity.models import validate_factor_weights


def _weight(factor: str) -> NumberField:
    return NumberField(label=FACTOR_NAMES[factor], min_value=0, max_value=limits.WEIGHT)


class ScenarioForm(ClashForm, forms.Form):
    together = tuple(FACTOR_NAMES)

    name = forms.CharField(label=_("Name"), max_length=limits.NAME_LENGTH)
    O = _weight("O")  # noqa: E741 (the factor's key)
    S = _weight("S")
    D = _weight("D")

    def remembers(self, name: str) -> bool:
        return bool(self.initial)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            data["factor_weights"] = {factor: data.pop(factor) for factor in FACTOR_NAMES}
            validate_factor_weights(data["factor_weights"])
        return data
