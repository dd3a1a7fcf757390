"""Choosing a risk model, and the settings that only some models have."""

from collections.abc import Collection, Sequence
from typing import Any

from django import forms
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from apps.core.forms import NumberField
from apps.library.risk_models.offers import ModelOffer
from apps.library.risk_models.registry import WORDED_MODELS
from apps.projects.forms.fields import project_field
from apps.projects.models import Project


class ModelButtons(forms.RadioSelect):
    """Each button names its model's settings, and the stylesheet hides the others."""

    def __init__(self, offers: Sequence[ModelOffer], ruled_out: Collection[str]) -> None:
        super().__init__()
        self.offers, self.ruled_out = {offer.key: offer for offer in offers}, ruled_out

    def create_option(self, name: str, value: Any, *args: Any, **options: Any) -> dict[str, Any]:
        option, offer = super().create_option(name, value, *args, **options), self.offers[value]
        option["label"] = format_html("{} <small>{}</small>", offer.name, offer.suits)
        option["attrs"]["data-uses"] = " ".join(WORDED_MODELS[offer.risk_model].asks_for)
        option["attrs"]["disabled"] = value in self.ruled_out
        return option


def model_field(
    offers: Sequence[ModelOffer], ruled_out: Collection[str] = (), **options: Any
) -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("How is risk to be judged?"),
        choices=[(offer.key, offer.name) for offer in offers],
        widget=ModelButtons(offers, ruled_out),
        **options,
    )


class SwitchForm(forms.Form):
    def __init__(
        self, data: Any, project: Project, offers: Sequence[ModelOffer], ruled_out: Collection[str]
    ) -> None:
        super().__init__(data)
        own = {"risk_model": project.risk_model, "model_definition": project.model_definition}
        present = next((offer.key for offer in offers if offer.project_values == own), None)
        self.fields["risk_model"] = model_field(offers, ruled_out, initial=present)


class ModelSettings(forms.Form):
    """None is required, since a program written for release 1.0 sends none."""

    classic_threshold = project_field(
        "classic_threshold",
        form_class=NumberField,
        help_text=_(
            "From this RPN it is “act now”. Left empty, it is a tenth of the greatest RPN: 100 "
            "on ten points."
        ),
    )
    fatal_severity = forms.TypedChoiceField(
        label=_("Which severity is one death?"),
        choices=[
            (15, _("15, as in international tables")),
            (40, _("40, as in most Turkish tables")),
        ],
        coerce=int,
        initial=project_field("fatal_severity").initial,
        required=False,
        widget=forms.RadioSelect,
        help_text=_("It words the levels and changes no stored number. Choose it before rating."),
    )
    on_boundary = project_field(
        "on_boundary",
        label=_("A score exactly on the line between two bands"),
        required=False,
        widget=forms.RadioSelect,
        help_text=_("Such as 70 or 200. The higher band is the safer choice."),
    )
