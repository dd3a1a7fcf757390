"""Phrases that the pages and the summary share."""

import math
from collections.abc import Mapping
from typing import Any

from django.utils.formats import number_format
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext
from django_stubs_ext import StrOrPromise

from apps.core.figures import NO_SCORE, format_number, format_score
from apps.library.risk_models.base import WordedModel
from apps.library.risk_models.factors import FACTORS, weighted_factor_list
from apps.results.methods import METHOD_NAMES
from apps.sensitivity.models import Analysis
from apps.sensitivity.outcomes import FIRM_SHARE, WEIGHT_REACH

_QUESTIONS: dict[str, StrOrPromise] = {
    Analysis.Kind.SCENARIOS: gettext_lazy("What if %(factors)s had other weights?"),
    Analysis.Kind.SWEEPS: gettext_lazy("How far can a setting move before the answer changes?"),
    Analysis.Kind.MEMBERS: gettext_lazy("What if one member had not taken part?"),
    Analysis.Kind.SIMULATION: gettext_lazy(
        "What if every rating and weight were a little off at once?"
    ),
}


def question(kind: str) -> str:
    return _QUESTIONS[kind] % {"factors": weighted_factor_list()}


def method_name(model: WordedModel, key: str) -> StrOrPromise:
    """A model's score need not be one of the methods."""
    return METHOD_NAMES.get(key, model.score_name)


def what_priority_means(model: WordedModel) -> str:
    """For a model with graded bands."""
    return _(
        "Here a priority is “act now” (%(bands)s) or not, and the threshold lies between the two. "
        "A move between bands on the same side is not counted."
    ) % {"bands": ", ".join(str(band.name) for band in model.bands.values() if band.act_now)}


def scenario_name(scenario: Mapping[str, Any]) -> str:
    """A published scenario has no name, and goes by its weights."""
    return scenario["name"] or weights_in_words(scenario["factor_weights"])


def weights_in_words(weights: Mapping[str, float]) -> str:
    """As shares of their sum."""
    total = sum(weights.values())
    shares = (
        f"{factor.name.lower()} {_per_hundred(round(100 * weights[key] / total))}"
        for key, factor in FACTORS.items()
        if key in weights
    )
    return str(capfirst(pgettext("between shares", ", ").join(shares)))


def percent(share: float | None) -> str:
    """Rounded towards a half, so that it never looks surer than it is: 89.9% is not 90%."""
    if share is None:
        return NO_SCORE
    exact = round(share * 100, 6)
    mark = "<" if 0 < exact < 1 else ">" if 99 < exact < 100 else ""
    return mark + _per_hundred(math.floor(exact) if exact > 50 else math.ceil(exact))


def _per_hundred(whole: int) -> str:
    return _("%(share)d%%") % {"share": whole}


def what_was_tried(kind: str, settings: Mapping[str, Any], seed: int | None) -> str:
    if kind == Analysis.Kind.SCENARIOS:
        return ngettext(
            "%(count)d other set of weights for %(factors)s was tried.",
            "%(count)d other sets of weights for %(factors)s were tried.",
            len(settings["scenarios"]),
        ) % {"count": len(settings["scenarios"]), "factors": weighted_factor_list()}
    if kind == Analysis.Kind.SWEEPS:
        text = _("Each factor's weight was moved by up to %(reach)s either way.")
        return text % {"reach": format_score(WEIGHT_REACH, 1)}
    if kind == Analysis.Kind.MEMBERS:
        return _("Each member was left out in turn.")
    return " ".join(_simulation_sentences(settings, seed))


def _simulation_sentences(settings: Mapping[str, Any], seed: int | None) -> list[str]:
    draws, concentration = settings["draws"], settings["concentration"]
    ran = ngettext(
        "The ranking was simulated %(draws)s time, with seed %(seed)s.",
        "The ranking was simulated %(draws)s times, with seed %(seed)s.",
        draws,
    ) % {"draws": number_format(draws, force_grouping=True), "seed": seed}
    ratings = _(
        "Each rating had a chance of %(chance)s to move one level down, and the same to move up."
    ) % {"chance": format_number(settings["move_probability"])}
    weights = (
        _("The weights stayed fixed.")
        if concentration is None
        else _("The weights varied, with concentration %(concentration)s.")
        % {"concentration": format_number(concentration)}
    )
    firm = _("A priority counts as firm if it holds in %(share)s of the draws.") % {
        "share": percent(FIRM_SHARE)
    }
    caution = _("This describes that noise, not the chance of an accident.")
    return [ran, ratings, weights, firm, caution]
