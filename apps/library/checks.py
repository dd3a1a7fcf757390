"""What makes a scale, or a person's comparisons, fit to score with."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.library.definitions import ScaleDefinition

MAX_LEVEL_VALUE = 1000


def check_scale(scale: ScaleDefinition) -> None:
    """Raise Invalid with a place inside the definition, such as `levels[2].value`."""
    levels = scale["levels"]
    if not 2 <= len(levels) <= limits.SCALE_LEVELS:
        message = _("A scale has from 2 to %(limit)d levels.")
        raise Invalid(message % {"limit": limits.SCALE_LEVELS}, place="levels")
    seen = set()
    for index, level in enumerate(levels):
        names = {"key": level["key"], "limit": MAX_LEVEL_VALUE}
        if level["key"].casefold() in seen:
            message = _("Two levels are written %(key)s.")
            raise Invalid(message % names, place=f"levels[{index}].key")
        seen.add(level["key"].casefold())
        if not 1 <= level["value"] <= MAX_LEVEL_VALUE:
            message = _("The value of level %(key)s must be from 1 to %(limit)d.")
            raise Invalid(message % names, place=f"levels[{index}].value")
    # After the values, since a triangle may have been made from its neighbours' values.
    for index, level in enumerate(levels):
        names = {"key": level["key"], "limit": MAX_LEVEL_VALUE}
        low, middle, high = level["triangle"]
        if not (0 <= low <= middle <= high <= MAX_LEVEL_VALUE and high > 0):
            message = _(
                "The triangle of level %(key)s must run from low through middle to high, "
                "between 0 and %(limit)d, and end above 0."
            )
            raise Invalid(message % names, place=f"levels[{index}].triangle")
    for index, (lower, higher) in enumerate(pairwise(levels), start=1):
        names = {"key": higher["key"], "lower": lower["key"]}
        if higher["value"] <= lower["value"]:
            message = _("Level %(key)s must have a higher value than level %(lower)s.")
            raise Invalid(message % names, place=f"levels[{index}].value")
        if any(a > b for a, b in zip(lower["triangle"], higher["triangle"], strict=True)):
            message = _("The triangle of level %(key)s cannot lie below that of level %(lower)s.")
            raise Invalid(message % names, place=f"levels[{index}].triangle")
    # Out of reach, either guard would be off without anyone noticing.
    least, greatest = levels[0]["value"], levels[-1]["value"]
    if not least <= scale["flag_from"] <= greatest:
        message = _(
            "The severity that flags a hazard must lie between the lowest and highest value."
        )
        raise Invalid(message, place="flag_from")
    if not 0 < scale["dispute_gap"] <= greatest - least:
        message = _("The gap that marks a dispute must be above 0 and fit within the scale.")
        raise Invalid(message, place="dispute_gap")


def are_comparisons(answers: Any, terms: Collection[str]) -> bool:
    """Whether this is a list of [more, less, term] that answers no pair twice."""
    if not isinstance(answers, list):
        return False
    pairs = set()
    for answer in answers:
        match answer:
            case [str(more), str(less), str(term)] if more != less and term in terms:
                pairs.add(frozenset((more, less)))
    return len(pairs) == len(answers)
