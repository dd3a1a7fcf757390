from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.clashes import ClashForm
from apps.core.errors import Invalid
from apps.core.forms import NumberField
from apps.library import selectors as library
from apps.library.risk_models import factors
from apps.library.risk_models.offers import model_offers
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects.forms.fields import project_field
from apps.projects.forms.hybrid import HybridSettings
from apps.projects.forms.risk_model import ModelSettings, model_field
from apps.projects.models import Project
from apps.projects.rated import has_levels_in_use
from apps.projects.services.projects import checked_factor_weights
from apps.scoring.inputs import Settings
from apps.scoring.scales import FACTORS

_WEIGHTS = tuple(f"weight_{factor}" for factor in FACTORS)
# The fields that come and go together with a setting of `WordedModel.asks_for`.
_FIELDS_OF = {"grey_bounds": ("grey_bounds", *HybridSettings.NUMBERS), "fixed_weights": _WEIGHTS}


def _asked_under(risk_model: str) -> set[str]:
    settings = WORDED_MODELS[risk_model].asks_for
    return {name for setting in settings for name in _FIELDS_OF.get(setting, [setting])}


def _not_asked_under(risk_model: str) -> set[str]:
    return set().union(*map(_asked_under, WORDED_MODELS)) - _asked_under(risk_model)


class ProjectForm(HybridSettings, ModelSettings):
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

    def __init__(self, data: Any, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        self.offer_scales({})
        for factor, name in zip(FACTORS, _WEIGHTS, strict=True):
            label = factors.FACTORS[factor].name
            self.fields[name] = NumberField(label=label, required=False, min_value=0)

    def offer_scales(self, own: dict[str, str]) -> None:
        choices = dict(library.scale_choices()) | own
        self.fields["rating_scale"].choices = list(choices.items())  # type: ignore[attr-defined]

    def clean(self) -> None:
        for name in ("fatal_severity", "on_boundary"):
            if self.cleaned_data.get(name) == "":
                del self.cleaned_data[name]
        weights = None if self.errors else self.project_values["factor_weights"]
        try:
            if weights:
                checked_factor_weights(weights)
        except Invalid as refusal:
            self.add_error(None, refusal.message)

    @property
    def number_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in self.NUMBERS]

    @property
    def weight_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _WEIGHTS if name in self.fields]

    @property
    def has_advanced_errors(self) -> bool:
        advanced = {*_FIELDS_OF["grey_bounds"], *_WEIGHTS, "comparison_scale", "on_boundary"}
        return bool(self.non_field_errors() or advanced & self.errors.keys())

    @property
    def project_values(self) -> dict[str, Any]:
        values = dict(self.cleaned_data)
        weights = {factor: values.pop(f"weight_{factor}", None) for factor in FACTORS}
        given = {factor: weight for factor, weight in weights.items() if weight is not None}
        return values | {"factor_weights": given or None}


class NewProjectForm(ProjectForm):
    def __init__(self, data: Any) -> None:
        super().__init__(data)
        self.offers = {offer.key: offer for offer in model_offers()}
        self.fields["risk_model"] = model_field(
            list(self.offers.values()),
            initial=Settings.risk_model,
            required=False,
            help_text=_(
                "The first three share their ratings, so you can switch among them until "
                "approval. For the others, the first rating fixes the choice."
            ),
        )

    def clean(self) -> None:
        offer = self.offers[self.cleaned_data.get("risk_model") or Settings.risk_model]
        for name in _not_asked_under(offer.risk_model):  # the page hides these
            self.cleaned_data.pop(name, None)
            self.errors.pop(name, None)
        self.cleaned_data |= offer.project_values
        super().clean()


class SettingsForm(ClashForm, ProjectForm):
    """The risk model itself is changed on a page of its own, after a preview."""

    together = _WEIGHTS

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
        if has_levels_in_use(project):
            fixed = _("People have already rated on this scale, so it cannot change.")
            self.fields["rating_scale"].help_text = fixed
        for name in _not_asked_under(project.risk_model):
            del self.fields[name]

    @property
    def changed_values(self) -> dict[str, Any]:
        changed = {"factor_weights" if name in _WEIGHTS else name for name in self.changed_data}
        return {name: value for name, value in self.project_values.items() if name in changed}
