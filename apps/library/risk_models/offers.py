"""The risk models that a project can take: the built-in ones, then the library's."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.text import sort_key
from apps.library.models import SavedModel
from apps.library.risk_models.definition import ModelDefinition
from apps.library.risk_models.registry import WORDED_MODELS


@dataclass(frozen=True)
class ModelOffer:
    key: str
    name: str
    suits: str
    risk_model: str
    model_definition: ModelDefinition | None = None

    @property
    def project_values(self) -> dict[str, Any]:
        return {"risk_model": self.risk_model, "model_definition": self.model_definition}


def model_offers() -> list[ModelOffer]:
    built_in = [
        ModelOffer(key, str(model.name), str(model.suits), key)
        for key, model in WORDED_MODELS.items()
    ]
    language, saved = get_language(), map(offer_of, SavedModel.objects.filter(in_use=True))
    return built_in + sorted(saved, key=lambda offer: sort_key(offer.name, language))


def offer_of(saved: SavedModel) -> ModelOffer:
    suits = _("Your company's own version of “%(model)s”.")
    suits %= {"model": WORDED_MODELS[saved.risk_model].name}
    definition = saved.definition | {"name": saved.name}
    return ModelOffer(saved.key, saved.name, suits, saved.risk_model, definition)


def find_offer(key: str) -> ModelOffer:
    offers = {offer.key: offer for offer in model_offers()}
    if key not in offers:
        message = _("The risk models are: %(keys)s.") % {"keys": ", ".join(offers)}
        raise Invalid(message, place="risk_model")
    return offers[key]
