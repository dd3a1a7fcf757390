from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core import limits
from apps.results.wording import FACTOR_NAMES
from apps.sensitivity.models import MAX_WEIGHT


def _weight(factor: str) -> forms.FloatField:
    return forms.FloatField(label=FACTOR_NAMES[factor], min_value=0, max_value=MAX_WEIGHT)


class ScenarioForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=limits.NAME_LENGTH)
    O = _weight("O")  # noqa: E741 (the factor's key)
    S = _weight("S")
    D = _weight("D")

    def scenario(self) -> tuple[str, dict[str, float]]:
        """The name and the weights, as the services take them."""
        data = self.cleaned_data
        return data["name"], {factor: data[factor] for factor in FACTOR_NAMES}
