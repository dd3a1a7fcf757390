"""Bands as people write them, from one score to another. A definition keeps only the cuts."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise, product
from math import inf, prod

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.core.figures import format_number
from apps.library.risk_models.base import WordedModel


@dataclass(frozen=True)
class ScoreRange:
    name: str
    lowest: float
    highest: float = inf


def possible_scores(model: WordedModel) -> list[float]:
    """Of a model that multiplies its levels, rising."""
    values = ([level.value for level in factor.levels] for factor in model.factors)
    return sorted({round(prod(each), 9) for each in product(*values)})


def _shares_cuts(model: WordedModel) -> bool:
    """Its tables read "70 to 200, 200 to 400", and a setting says where 200 goes."""
    return "on_boundary" in model.asks_for


def ranges_of(model: WordedModel) -> dict[str, ScoreRange]:
    """By key, the worst first. A band in which no score can fall is left out."""
    scores, ranges, above = possible_scores(model), {}, inf
    for key, band in model.bands.items():
        if inside := [score for score in scores if band.lowest <= score < above]:
            ends = (band.lowest, above) if _shares_cuts(model) else (inside[0], inside[-1])
            ranges[key] = ScoreRange(str(band.name), *ends)
        above = band.lowest
    return ranges


def check_ranges(model: WordedModel, ranges: Sequence[ScoreRange]) -> None:
    """Every possible score must fall in one band. 12 to 15 is no gap if no score lies between."""
    scores, rising = possible_scores(model), sorted(ranges, key=lambda each: each.lowest)
    for each in rising:
        if not any(each.lowest <= score <= each.highest for score in scores):
            message = _(
                "No score can fall in “%(band)s”. Scores run from %(lowest)s to %(highest)s."
            )
            ends = {"lowest": format_number(scores[0]), "highest": format_number(scores[-1])}
            raise Invalid(message % (ends | {"band": each.name}))
    for milder, worse in pairwise(rising):
        names = {"milder": milder.name, "worse": worse.name}
        touches = milder.highest == worse.lowest and not _shares_cuts(model)
        if milder.highest > worse.lowest or touches:
            message = _("“%(milder)s” and “%(worse)s” overlap: both take in %(score)s.")
            raise Invalid(message % (names | {"score": format_number(worse.lowest)}))
        if lost := [score for score in scores if milder.highest < score < worse.lowest]:
            message = _(
                "There is a gap between “%(milder)s” and “%(worse)s”: %(score)s has no band."
            )
            raise Invalid(message % (names | {"score": format_number(lost[0])}))
    if scores[0] < rising[0].lowest:
        message = _("There is a gap below “%(band)s”: %(score)s has no band.")
        raise Invalid(message % {"band": rising[0].name, "score": format_number(scores[0])})
    if scores[-1] > rising[-1].highest:
        message = _("There is a gap above “%(band)s”: %(score)s has no band.")
        raise Invalid(message % {"band": rising[-1].name, "score": format_number(scores[-1])})
