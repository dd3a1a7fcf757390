"""A project's own copy of a model's levels, wording and bands. A study file holds the same JSON.

Every part is optional: what is left out is the model's own, in the reader's language.
"""

from itertools import pairwise
from typing import Any, NotRequired

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import ConfigDict, TypeAdapter, ValidationError, with_config
from typing_extensions import TypedDict

from apps.core import limits
from apps.core.errors import Invalid
from apps.core.figures import format_number
from apps.library.risk_models.factors import FACTORS
from apps.scoring.inputs import OwnModel, Settings
from apps.scoring.risk_models import RISK_MODELS
from apps.scoring.scales import Band, Factor

MIN_LEVEL, MAX_LEVEL, MAX_BANDS, MAX_DAYS = 0.001, 1000, 10, 3660
_STRICT = ConfigDict(extra="forbid", allow_inf_nan=False, str_max_length=limits.NAME_LENGTH)
# A fixed palette, so that every band is readable in both themes and on paper.
COLOURS = {
    "dark_red": gettext_lazy("Dark red"),
    "red": gettext_lazy("Red"),
    "orange": gettext_lazy("Orange"),
    "yellow": gettext_lazy("Yellow"),
    "green": gettext_lazy("Green"),
    "blue": gettext_lazy("Blue"),
    "grey": gettext_lazy("Grey"),
}


@with_config(_STRICT)
class OwnLevel(TypedDict):
    value: float
    description: NotRequired[str]


@with_config(_STRICT)
class OwnBand(TypedDict):
    key: str
    name: NotRequired[str]
    colour: NotRequired[str]
    response: NotRequired[str]
    days: NotRequired[int | None]
    """To act in. None for no deadline."""
    # These two are only for a model with its own levels. The others' bands are fixed.
    lowest: NotRequired[float]
    act_now: NotRequired[bool]


@with_config(_STRICT)
class ModelDefinition(TypedDict):
    name: NotRequired[str]
    levels: NotRequired[dict[str, list[OwnLevel]]]
    """By factor, from harmless to worst."""
    bands: NotRequired[list[OwnBand]]
    """The worst first."""
    flag_from: NotRequired[float]


def numbers_of(definition: ModelDefinition) -> OwnModel:
    levels, bands = definition.get("levels", {}), definition.get("bands", ())
    return OwnModel(
        tuple(Factor.of(key, [each["value"] for each in own]) for key, own in levels.items()),
        tuple(Band(b["key"], b.get("act_now", False), b["lowest"]) for b in bands if "lowest" in b),
        definition.get("flag_from"),
    )


def definition_lines(definition: ModelDefinition) -> dict[str, str]:
    """For people to read and compare: a line for each factor and band."""
    lines = {_("Name"): definition.get("name", "")}
    for key, levels in definition.get("levels", {}).items():
        worded = (f"{format_number(one['value'])} {one.get('description', '')}" for one in levels)
        lines[str(FACTORS[key].name)] = ", ".join(map(str.strip, worded))
    for number, band in enumerate(definition.get("bands", ()), start=1):
        days = band.get("days")
        parts = [
            _name(band),
            "lowest" in band and f"≥ {format_number(band['lowest'])}",
            band.get("act_now") and _("Act now"),
            COLOURS.get(band.get("colour", "")),
            band.get("response"),
            "days" in band and f"{_('Days to act')}: {'–' if days is None else days}",
        ]
        lines[_("Band %(number)d") % {"number": number}] = " · ".join(str(p) for p in parts if p)
    if "flag_from" in definition:
        lines[_("flag a hazard from severity")] = format_number(definition["flag_from"])
    return {name: text for name, text in lines.items() if text}


def read_definition(risk_model: str, given: Any, *, at: str) -> ModelDefinition | None:
    """From any JSON. A refusal's place starts with `at`."""
    try:
        shape = TypeAdapter(ModelDefinition)
        definition = shape.validate_python({} if given is None else given, strict=True)
        check_definition(risk_model, definition)
    except ValidationError as error:
        steps = (f"[{s}]" if type(s) is int else f".{s}" for s in error.errors()[0]["loc"])
        place = at + ascii("".join(steps))[1:-1][: limits.NAME_LENGTH]
        raise Invalid(_("This value does not fit here."), place=place) from None
    except Invalid as error:
        raise Invalid(error.message, place=f"{at}.{error.place}") from None
    return definition or None


def check_definition(risk_model: str, definition: ModelDefinition) -> None:
    """Raise Invalid with a place inside the definition, such as `bands[2].lowest`."""
    kind = RISK_MODELS[risk_model]
    for name in ("levels", "flag_from"):
        if name in definition and not kind.has_own_levels:
            raise Invalid(_("This risk model takes its levels from the rating scale."), place=name)
    for key, levels in definition.get("levels", {}).items():
        if key not in kind.factor_keys:
            message = _("This risk model's factors are: %(keys)s.")
            raise Invalid(message % {"keys": ", ".join(kind.factor_keys)}, place=f"levels.{key}")
        _check_levels([level["value"] for level in levels], f"levels.{key}")
    _check_bands(risk_model, definition.get("bands", []))
    model = Settings(risk_model=risk_model, own=numbers_of(definition)).model
    severities = [level.value for level in model.factors[model.severity].levels]
    # Out of reach, the flag would be off without anyone noticing.
    if not severities[0] <= definition.get("flag_from", severities[0]) <= severities[-1]:
        message = _(
            "The severity that flags a hazard must lie between the lowest and highest value."
        )
        raise Invalid(message, place="flag_from")


def _check_levels(values: list[float], place: str) -> None:
    if not 2 <= len(values) <= limits.SCALE_LEVELS:
        message = _("A scale has from 2 to %(limit)d levels.")
        raise Invalid(message % {"limit": limits.SCALE_LEVELS}, place=place)
    for index, (lower, value) in enumerate(pairwise([0, *values])):
        at = f"{place}[{index}].value"
        if not MIN_LEVEL <= value <= MAX_LEVEL or value != round(value, 3):
            message = _("A level's value lies from 0.001 to 1000, with three decimals at most.")
            raise Invalid(message, place=at)
        if value <= lower:
            raise Invalid(_("Each level must have a higher value than the one before."), place=at)


def _check_bands(risk_model: str, bands: list[OwnBand]) -> None:
    usual = Settings(risk_model=risk_model).model
    known, keys = [band.key for band in usual.bands], [band["key"] for band in bands]
    has_cuts = any("lowest" in band or "act_now" in band for band in bands)
    for index, band in enumerate(bands):
        at = f"bands[{index}]"
        if band["key"] in keys[:index]:
            raise Invalid(_("Two bands have this key."), place=f"{at}.key")
        if band["key"] not in known and not (has_cuts and band.get("name")):
            message = _(
                "A new band needs a name and its lowest score. The usual ones are: %(keys)s."
            )
            raise Invalid(message % {"keys": ", ".join(known)}, place=f"{at}.key")
        if band.get("colour", "grey") not in COLOURS:
            message = _("The colours are: %(keys)s.") % {"keys": ", ".join(COLOURS)}
            raise Invalid(message, place=f"{at}.colour")
        if not 0 <= (band.get("days") or 0) <= MAX_DAYS:
            message = _("Enter a number from %(lowest)s to %(highest)s.")
            raise Invalid(message % {"lowest": 0, "highest": MAX_DAYS}, place=f"{at}.days")
    if has_cuts and not usual.has_own_levels:
        raise Invalid(
            _("This risk model's bands can be reworded, but not cut anew."), place="bands"
        )
    if has_cuts:
        _check_cuts(bands)


def _check_cuts(bands: list[OwnBand]) -> None:
    if not 2 <= len(bands) <= MAX_BANDS:
        message = _("A risk model has from 2 to %(limit)d bands.") % {"limit": MAX_BANDS}
        raise Invalid(message, place="bands")
    for index, band in enumerate(bands):
        if not 0 <= band.get("lowest", -1) <= MAX_LEVEL**3:
            raise Invalid(_("Give every band its lowest score."), place=f"bands[{index}].lowest")
    if not bands[0].get("act_now"):
        raise Invalid(_("The worst band must be “act now”."), place="bands[0].act_now")
    for index, (worse, milder) in enumerate(pairwise(bands), start=1):
        names = {"worse": _name(worse), "milder": _name(milder)}
        if milder["lowest"] >= worse["lowest"]:
            message = _("“%(milder)s” must start below “%(worse)s”. List the worst band first.")
            raise Invalid(message % names, place=f"bands[{index}].lowest")
        if milder.get("act_now") and not worse.get("act_now"):
            message = _("“%(milder)s” cannot be “act now” while the worse “%(worse)s” is not.")
            raise Invalid(message % names, place=f"bands[{index}].act_now")


def _name(band: OwnBand) -> str:
    return band.get("name") or band["key"]
