from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.clashes import ClashForm
from apps.core.errors import Invalid
from apps.core.forms import NumberField
from apps.library import builtin
from apps.library import selectors as library
from apps.projects.models import Project
from apps.projects.services.projects import checked_factor_weights
from apps.scoring.scales import FACTORS

GREY_BOUNDS = {
    Project.GreyBounds.PUBLISHED: _(
        "As published: measured against each member's worst rating. Adding one very bad hazard "
        "can move others out of “act now”."
    ),
    Project.GreyBounds.OBSERVED: _(
        "From the ratings given: measured between each member's best and worst rating, as in "
        "textbooks."
    ),
    Project.GreyBounds.SCALE: _(
        "From the scale: a score depends on no other hazard, so projects and years compare. "
        "Scores come out lower; start with thresholds near 0.53."
    ),
}


def _asks(name: str, **options: Any) -> Any:
    return Project._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


class NewProjectForm(forms.Form):
    name = _asks("name", help_text=_("For example: Press shop, annual assessment"))
    site = _asks("site", label=_("Site (optional)"))
    kind = _asks(
        "kind",
        label=_("What is being assessed?"),
        widget=forms.RadioSelect,
        help_text=_("For workplace safety, severity is worded as harm to people."),
    )
    rating_scale = forms.ChoiceField(
        label=_("How will people rate?"),
        widget=forms.RadioSelect,
        initial="ten_point",
        help_text=_("Every level is described in words. The first rating fixes this choice."),
    )
    anonymous = _asks(
        "anonymous",
        help_text=_(
            "People may speak more freely. Once someone has rated on this promise, it stays on."
        ),
    )
    grey_bounds = forms.ChoiceField(
        label=_("Grey bounds"),
        choices=list(GREY_BOUNDS.items()),
        initial=Project.GreyBounds.PUBLISHED,
        widget=forms.RadioSelect,
        help_text=_("What a rating is measured against. This setting matters most."),
    )
    rpn1_threshold = _asks(
        "rpn1_threshold",
        form_class=NumberField,
        help_text=_("A risk at or below this is “act now”. Higher catches more."),
    )
    rpn3_threshold = _asks(
        "rpn3_threshold",
        form_class=NumberField,
        help_text=_("The same line for RPN3, which gives the order of work."),
    )
    rpn2_share = _asks(
        "rpn2_share",
        form_class=NumberField,
        help_text=_(
            "How far a cheap or compulsory action moves a hazard up. At 0, only risk counts."
        ),
    )
    zeta = _asks(
        "zeta",
        form_class=NumberField,
        help_text=_("Lower spreads the scores further apart. It can also change their order."),
    )
    comparison_scale = _asks(
        "comparison_scale",
        help_text=_("The steps of “how much more?”. The first comparison fixes this choice."),
    )

    ADVANCED = ("rpn1_threshold", "rpn3_threshold", "rpn2_share", "zeta", "comparison_scale")

    def __init__(self, data: Any, initial: dict[str, Any] | None = None) -> None:
        super().__init__(data, initial=initial)
        self.offer_scales({})
        for factor, name in builtin.FACTOR_NAMES.items():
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

    source = _asks(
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
