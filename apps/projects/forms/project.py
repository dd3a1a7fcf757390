from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.clashes import ClashForm
from apps.core.errors import Invalid
from apps.core.forms import NumberField
from apps.library import selectors as library
from apps.library.risk_models import factors
from apps.projects.forms.fields import project_field
from apps.projects.forms.hybrid import HybridSettings
from apps.projects.models import Project
from apps.projects.services.projects import checked_factor_weights
from apps.scoring.inputs import Settings
from apps.scoring.scales import FACTORS


class NewProjectForm(HybridSettings):
    name = project_field("name", help_text=_("For example: Press shop, annual assessment"))
    site = project_field("site", label=_("Site (optional)"))
    kind = project_field(
        "kind",
        label=_("What is being assessed?"),
        widget=forms.RadioSelect,
        help_text=_("For workplace safety, severity is worded as harm to people."),
    )
    rating_scale = forms.ChoiceField(
        label=_("How will people rate?"),
        widget=forms.RadioSelect,
        initial=Settings.rating_scale.key,
        help_text=_("Every level is described in words. The first rating fixes this choice."),
    )
    anonymous = project_field(
        "anonymous",
        help_text=_(
            "People may speak more freely. Once someone has rated on this promise, it stays on."
        ),
    )
    comparison_scale = project_field(
        "comparison_scale",
        help_text=_("The steps of “how much more?”. The first comparison fixes this choice."),
    )

    ADVANCED = (*HybridSettings.NUMBERS, "comparison_scale")

    def __init__(self, data: Any, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        self.offer_scales({})
        for factor in FACTORS:
            name = factors.FACTORS[factor].name
            self.fields[f"weight_{factor}"] = NumberField(label=name, required=False, min_value=0)

    def offer_scales(self, own: dict[str, str]) -> None:
        choices = dict(library.scale_choices()) | own
        self.fields["rating_scale"].choices = list(choices.items())  # type: ignore[attr-defined]

    def clean(self) -> None:
        weights = None if self.errors else self.project_values["factor_weights"]
        try:
            if weights:
                checked_factor_weights(weights)
        except Invalid as refusal:
            self.add_error(None, refusal.message)

    @property
    def advanced_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.ADVANCED]

    @property
    def weight_fields(self) -> list[forms.BoundField]:
        return [self[f"weight_{factor}"] for factor in FACTORS]

    @property
    def has_advanced_errors(self) -> bool:
        fields = [self["grey_bounds"], *self.advanced_fields, *self.weight_fields]
        return bool(self.non_field_errors()) or any(field.errors for field in fields)

    @property
    def project_values(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        weights = {factor: values.pop(f"weight_{factor}") for factor in FACTORS}
        given = {factor: weight for factor, weight in weights.items() if weight is not None}
        return values | {"factor_weights": given or None}


class SettingsForm(ClashForm, NewProjectForm):
    together = tuple(f"weight_{factor}" for factor in FACTORS)

    source = project_field(
        "source",
        label=_("Source (optional)"),
        widget=forms.Textarea({"rows": 2}),
        help_text=_("Where the study comes from, such as an earlier report."),
    )

    def __init__(self, data: Any, project: Project) -> None:
        initial = {name: getattr(project, name) for name in self.base_fields}
        initial |= {f"weight_{f}": weight for f, weight in (project.factor_weights or {}).items()}
        super().__init__(data, initial=initial)
        self.offer_scales({project.rating_scale: project.scale.name})

    @property
    def changed_values(self) -> dict[str, Any]:
        changed = {"factor_weights" if n.startswith("weight_") else n for n in self.changed_data}
        return {name: value for name, value in self.project_values.items() if name in changed}
