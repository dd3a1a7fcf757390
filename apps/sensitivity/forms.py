from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.core.clashes import ClashForm
from apps.core.forms import NumberField
from apps.library.risk_models.base import WordedModel
from apps.sensitivity.models import validate_factor_weights


class ScenarioForm(ClashForm, forms.Form):
    name = forms.CharField(label=_("Name"), max_length=limits.NAME_LENGTH)

    def __init__(self, model: WordedModel, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.together = model.rules.factor_keys
        for factor in model.factors:
            field = NumberField(label=factor.name, min_value=0, max_value=limits.WEIGHT)
            self.fields[factor.key] = field

    def weights(self) -> list[forms.BoundField]:
        return [self[key] for key in self.together]

    def remembers(self, name: str) -> bool:
        return bool(self.initial)

    def clean(self) -> dict[str, Any]:
        data = self.cleaned_data
        if not self.errors:
            data["factor_weights"] = {factor: data.pop(factor) for factor in self.together}
            validate_factor_weights(data["factor_weights"])
        return data
