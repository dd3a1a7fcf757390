"""Fine-Kinney and the risk matrix in words. The wording is model-written."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import ClassVar

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from apps.core.figures import format_number
from apps.library.risk_models.base import (
    BandWording,
    FactorLevel,
    WordedBand,
    WordedFactor,
    WordedModel,
)
from apps.library.risk_models.factors import factor_list
from apps.library.risk_models.steps import steps_by_factor

FATAL_SEVERITIES = (15, 40)
Descriptions = Mapping[float, StrOrPromise]

_STOP = _("Stop the work until the risk has been brought down.")
_SOON = _("Act at once, and protect people meanwhile.")
_PLAN = _("Plan an action, and give it a date.")
_WATCH = _("Keep the controls in place, and watch it.")
_NOTHING = _("No action is needed for now.")


class WordedProduct(WordedModel):
    score_name = _("Risk score")
    asks_for: ClassVar[tuple[str, ...]] = ()
    probability_question: ClassVar[StrOrPromise]

    def descriptions(self, factor: str) -> Descriptions:
        """Of the usual levels, by value."""
        raise NotImplementedError

    @cached_property
    def factors(self) -> tuple[WordedFactor, ...]:
        first, *others = super().factors
        letter = pgettext_lazy("probability, in one letter", "P")
        words = {"name": _("Probability"), "letter": letter, "question": self.probability_question}
        return replace(first, **{name: str(text) for name, text in words.items()}), *others  # type: ignore[arg-type]

    def levels_of(self, factor: str) -> tuple[FactorLevel, ...]:
        levels = self.rules.factors[self.rules.factor_keys.index(factor)].levels
        usual, own = self.descriptions(factor), self.own.get("levels", {}).get(factor, ())
        words = {each["value"]: each.get("description") for each in own}
        return tuple(
            FactorLevel(
                position,
                int(value) if value == int(value) else value,
                value,
                format_number(value),
                str(words.get(value) or usual.get(value, "")),
            )
            for position, value in enumerate((level.value for level in levels), start=1)
        )

    @property
    def cut_is_in_higher_band(self) -> bool:
        return True

    def scores_in(self, band: WordedBand) -> str:
        bands = self.band_list
        place = bands.index(band)
        over, under = ("≥", "<") if self.cut_is_in_higher_band else (">", "≤")
        ends = [f"{over} {format_number(band.lowest)}"] if band != bands[-1] else []
        ends += [f"{under} {format_number(bands[place - 1].lowest)}"] if place else []
        return factor_list(ends) if len(ends) > 1 else ends[0]

    def steps(self) -> list[tuple[str, str]]:
        median = gettext(
            "For each factor, list the members who count from the worst level to the mildest, and "
            "add up their weights on the way. The team's level is the one at which the sum first "
            "reaches half of their total weight. So an even split takes the worse level."
        )
        boundary = (
            gettext("A score that lies exactly on a cut takes the higher band.")
            if self.cut_is_in_higher_band
            else gettext("A score that lies exactly on a cut takes the lower band.")
        )
        order = gettext("The highest score comes first. Of equal scores, the higher severity does.")
        return [
            *super().steps(),
            (gettext("The team's level"), median),
            (gettext("Between two bands"), boundary),
            (gettext("The order of work"), order),
        ]


class WordedFineKinney(WordedProduct):
    name = _("Fine-Kinney")
    asks_for = ("fatal_severity", "on_boundary")
    suits = _(
        "For workplace safety where it matters how often people are exposed. Probability × "
        "frequency × severity gives one of five bands."
    )
    summary = _(
        "The team's level on each factor is the worst that members with at least half of the "
        "weight gave, or went beyond. The score is probability × frequency × severity."
    )
    probability_question = _("How likely is harm when someone is exposed?")
    band_wordings = {
        "very_high": BandWording(pgettext_lazy("Fine-Kinney", "Very high"), "dark_red", _STOP, 1),
        "high": BandWording(pgettext_lazy("Fine-Kinney", "High"), "red", _SOON, 30),
        "medium": BandWording(pgettext_lazy("Fine-Kinney", "Medium"), "orange", _PLAN, 90),
        "low": BandWording(pgettext_lazy("Fine-Kinney", "Low"), "yellow", _WATCH, 365),
        "very_low": BandWording(pgettext_lazy("Fine-Kinney", "Very low"), "green", _NOTHING),
    }

    @property
    def cut_is_in_higher_band(self) -> bool:
        return self.settings.on_boundary != "lower"

    def descriptions(self, factor: str) -> Descriptions:
        steps = {"O": _PROBABILITY, "F": _EXPOSURE, "S": _HARM[self.settings.fatal_severity]}
        return dict(zip(self.rules.usual_levels[factor], steps[factor], strict=True))  # type: ignore[attr-defined]


class WordedMatrix(WordedProduct):
    name = _("Risk matrix")
    suits = _(
        "The quickest, and what most workplace assessments use. Probability × severity, each from "
        "1 to 5, gives one of five bands."
    )
    summary = _(
        "The team's level on each factor is the worst that members with at least half of the "
        "weight gave, or went beyond. The score is probability × severity."
    )
    probability_question = _("How likely is it to happen?")
    band_wordings = {
        "very_high": BandWording(pgettext_lazy("band", "Very high"), "dark_red", _STOP, 1),
        "high": BandWording(pgettext_lazy("band", "High"), "red", _SOON, 30),
        "medium": BandWording(pgettext_lazy("band", "Medium"), "orange", _PLAN, 90),
        "low": BandWording(pgettext_lazy("band", "Low"), "yellow", _WATCH, 365),
        "very_low": BandWording(pgettext_lazy("band", "Very low"), "green", _NOTHING),
    }

    def descriptions(self, factor: str) -> Descriptions:
        """Only for five levels: the 3 of a 3 × 3 matrix is its worst, not its middle."""
        levels = self.rules.factors[self.rules.factor_keys.index(factor)].levels
        if [level.value for level in levels] != [1, 2, 3, 4, 5]:
            return {}
        harm = steps_by_factor(self.kind)["S"]
        steps = [harm[step - 1] for step in _HARM_STEPS] if factor == "S" else _LIKELIHOOD
        return dict(enumerate(steps, start=1))


_PROBABILITY = (
    _("Virtually impossible"),
    _("Practically impossible"),
    _("Conceivable, but very unlikely"),
    _("Only remotely possible"),
    _("Unusual, but possible"),
    _("Quite possible"),
    _("To be expected"),
)
_EXPOSURE = (
    _("Once a year or less"),
    _("A few times a year"),
    _("About once a month"),
    _("Every week"),
    _("Every day"),
    _("All the time"),
)
_HARM = {
    15: (
        _("First aid, then back to work"),
        _("Time off work, full recovery"),
        _("Serious injury or lasting disability"),
        _("Someone could die"),
        _("Several people could die"),
        _("Many people could die"),
    ),
    40: (
        _("A near miss, nobody is hurt"),
        _("First aid, then back to work"),
        _("Needs a doctor, or time off work"),
        _("Serious injury or lasting disability"),
        _("Someone could die"),
        _("Several people could die"),
    ),
}
_LIKELIHOOD = (
    _("Very unlikely: hardly ever"),
    _("Unlikely: about once a year"),
    _("Possible: a few times a year"),
    _("Likely: about once a month"),
    _("Very likely: every week or day"),
)
_HARM_STEPS = (2, 3, 5, 8, 9)  # of the ten that the rating scales share
