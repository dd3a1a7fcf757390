"""Every factor that a risk model can ask for. The wording is model-written."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy
from django_stubs_ext import StrOrPromise

from apps.scoring import scales


@dataclass(frozen=True)
class FactorWording:
    field: str
    """The column of a stored rating."""
    name: StrOrPromise
    letter: StrOrPromise
    question: StrOrPromise


FACTORS = {
    "O": FactorWording(
        "occurrence",
        _("Occurrence"),
        pgettext_lazy("occurrence, in one letter", "O"),
        _("How often does it happen?"),
    ),
    "F": FactorWording(
        "frequency",
        _("Frequency"),
        pgettext_lazy("frequency of exposure, in one letter", "F"),
        _("How often are people exposed to it?"),
    ),
    "S": FactorWording(
        "severity",
        _("Severity"),
        pgettext_lazy("severity, in one letter", "S"),
        _("How bad is it when it happens?"),
    ),
    "D": FactorWording(
        "detection",
        _("Detection"),
        pgettext_lazy("detection, in one letter", "D"),
        _("How hard is it to notice in time?"),
    ),
}


def factor_list(names: Iterable[StrOrPromise]) -> str:
    """For the middle of a sentence: "occurrence, severity and detection"."""
    *others, last = (name.lower() for name in names)
    return _("%(others)s and %(last)s") % {"others": ", ".join(others), "last": last}


def weighted_factor_list() -> str:
    """Those that a team can give weights, which are the same under every model that has any."""
    return factor_list(FACTORS[key].name for key in scales.FACTORS)


JUDGED_BY = {"occurrence": "prevention_controls", "detection": "detection_controls"}
"""By a factor's field: the text of a chain that a rater reads beside it."""
