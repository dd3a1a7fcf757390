"""Tells from a sheet's headers and values which risk model it follows."""

from collections.abc import Collection
from dataclasses import dataclass, field

from apps.scoring.inputs import Settings
from apps.scoring.risk_models import RISK_MODELS
from apps.worksheets.reading.blocks import Blocks, find_blocks
from apps.worksheets.reading.choices import Choices
from apps.worksheets.reading.columns import AFTER, CONVINCING, Column, agreement
from apps.worksheets.reading.factors import Factors, rating_columns
from apps.worksheets.reading.vocabulary import ALL_FACTORS, in_sheet_order, titled_models

DEFAULT_MODEL = Settings().risk_model
_TELLING_ROWS = 3  # fewer can lie on a model's levels by chance
_UNLIKE = 0.75  # with a smaller share on a model's levels, the ratings are not that model's


def factors_of(model: str) -> Factors:
    return in_sheet_order(RISK_MODELS[model].factor_keys)


def first_with_factors_of(model: str) -> str:
    """Models that share their factors look the same in a sheet. The first stands for them all."""
    return next(key for key in RISK_MODELS if factors_of(key) == factors_of(model))


MODELS = tuple(dict.fromkeys(map(first_with_factors_of, RISK_MODELS)))


@dataclass(frozen=True)
class Expectation:
    """What is known of the model before the sheet is looked at."""

    models: tuple[str, ...] = MODELS
    preferred: str = ""
    """That of the project which the rows are to join. It settles a tie."""

    @classmethod
    def of(cls, choices: Choices, preferred: str = "") -> "Expectation":
        if choices.risk_model:
            return cls((first_with_factors_of(choices.risk_model),))
        roles = {
            choice.partition(":")[0].removesuffix(AFTER) for choice in choices.columns.values()
        }
        chosen = roles.intersection(ALL_FACTORS)
        models = tuple(key for key in MODELS if chosen.issubset(factors_of(key)))
        return cls(models or MODELS, preferred and first_with_factors_of(preferred))


@dataclass
class Told:
    model: str
    blocks: Blocks
    rivals: list[str] = field(default_factory=list)
    """Models that fit as well, so that someone must choose."""


def tell_model(columns: list[Column], title: str, expected: Expectation) -> Told:
    possible = rating_columns(columns)
    fits = {key: find_blocks(columns, possible, factors_of(key)) for key in expected.models}
    whole = [key for key, fit in fits.items() if _is_whole(key, fit)]
    if not whole:
        likeliest = max(fits, key=lambda key: len(fits[key].first))
        model = expected.preferred if expected.preferred in fits else likeliest
        return Told(model, fits[model])
    borne_out = [key for key in whole if _has_score(fits[key], columns)] if whole[1:] else []
    if borne_out:
        # A sheet with all three of the FMEA's own columns may multiply only two of them.
        wide = max(len(fits[key].factors) for key in borne_out)
        whole = [
            k
            for k in whole
            if k in borne_out or (wide < len(fits[k].factors) and _is_plain(k, fits[k]))
        ]
    widest = max(len(fits[key].factors) for key in whole)
    left = {key: fits[key] for key in whole if len(fits[key].factors) == widest}
    model, *rivals = _settle(left, " ".join([title, *(c.heading.text for c in columns)]))
    is_mixed = len({column.is_worded for column in fits[model].first.values()}) > 1
    if is_mixed and model != DEFAULT_MODEL and not borne_out:  # "Daily" may describe the task
        rivals += [key for key in whole if key not in left]
    if rivals and expected.preferred in (model, *rivals):
        model, rivals = expected.preferred, []
    return Told(model, fits[model], rivals)


def _is_whole(model: str, fit: Blocks) -> bool:
    """An empty column makes no model but the default one, unless the whole form is empty."""
    filled = {bool(column.sample) for column in fit.first.values()}
    return len(fit.first) == len(fit.factors) and (model == DEFAULT_MODEL or len(filled) == 1)


def _has_score(fit: Blocks, columns: list[Column]) -> bool:
    factors = fit.first.values()
    scores = [column for column in columns if column.is_numeric and column not in factors]
    return any(agreement(score, factors) >= CONVINCING for score in scores[:30])


def _is_plain(model: str, fit: Blocks) -> bool:
    """Each factor of the default model is named by a clear word, or by a letter alone."""
    used = [each for each in fit.candidates if each.column in fit.first.values()]
    return model == DEFAULT_MODEL and all(
        each.strong and (not each.letter or each.column.heading.is_a_letter) for each in used
    )


def _settle(fits: dict[str, Blocks], title: str) -> list[str]:
    """Between models whose scores are the same product. More than one if nothing decides."""
    if len(fits) == 1:
        return list(fits)
    own = next(key for key in fits if RISK_MODELS[key].has_own_levels)
    usual = next(key for key in fits if key != own)
    levels = _levels(own)
    given = [(n, n in levels[f]) for f, c in fits[own].first.items() for n in c.numbers.values()]
    if any(
        is_level and number not in _levels(usual)[fits[usual].factors[0]]
        for number, is_level in given
    ):
        return [own]
    share = sum(is_level for _number, is_level in given) / max(len(given), 1)
    is_telling = share == 1 and len(given) >= _TELLING_ROWS * len(levels)
    native = [key for key, fit in fits.items() if not any(c.is_foreign for c in fit.candidates)]
    titled = titled_models(title)
    if own in titled:
        return [own]
    if {*fits[own].first.values()} != {*fits[usual].first.values()}:
        return [usual]
    if len(native) == 1:
        return native
    if usual in titled:
        return [usual, own] if is_telling else [usual]
    return [own] if is_telling else [usual] if share < _UNLIKE else [usual, own]


def _levels(model: str) -> dict[str, Collection[float]]:
    factors = Settings(risk_model=model).model.factors
    return {factor.key: {level.value for level in factor.levels} for factor in factors}
