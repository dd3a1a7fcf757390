"""The wording of the built-in scales and criteria. It is model-written.

A project stores only the key of a built-in, so each reader gets the words in their own language.
"""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

SCALE_NAMES = {
    "ten_point": _("Numbers, 1 to 10"),
    "five_point": _("Numbers, 1 to 5"),
    "seven_term": _("Words, very low to very high"),
}
WORD_LEVELS = {
    "VL": pgettext_lazy("rating", "Very low"),
    "L": pgettext_lazy("rating", "Low"),
    "ML": pgettext_lazy("rating", "Fairly low"),
    "M": pgettext_lazy("rating", "Medium"),
    "MH": pgettext_lazy("rating", "Fairly high"),
    "H": pgettext_lazy("rating", "High"),
    "VH": pgettext_lazy("rating", "Very high"),
}

_BURDEN = (_("Very little"), _("Little"), _("Moderate"), _("Large"), _("Huge"))
_DEMAND = (
    _("Compels it"),
    _("Strongly calls for it"),
    _("Calls for it"),
    _("Slightly calls for it"),
    _("Does not call for it"),
)

# name, question, and the answers that score 0, 0.25, 0.5, 0.75 and 1
ACTION_CRITERIA = {
    "cost": (_("Cost"), _("How much will it cost?"), _BURDEN),
    "time_loss": (_("Lost time"), _("How much working time will it take up?"), _BURDEN),
    "regulation": (_("Regulation"), _("Does the law call for this action?"), _DEMAND),
    "prevention_policy": (
        _("Prevention policy"),
        _("Does our own prevention policy call for this action?"),
        _DEMAND,
    ),
    "reputation": (_("Reputation"), _("Does our good name call for this action?"), _DEMAND),
}

# name, question, and the answers that score 1 to 5
COMPETENCE_CRITERIA = {
    "job_relevance": (
        _("Closeness to the job"),
        _("How well do they know this work?"),
        (
            _("From outside, new to this kind of work"),
            _("From outside, knows similar work"),
            _("Works on this site, but never in this process"),
            _("Used to work in this process"),
            _("Works in this process"),
        ),
    ),
    "experience": (
        _("Experience"),
        _("How many years have they worked in this sector?"),
        (
            _("Up to 1 year"),
            _("Over 1, up to 3 years"),
            _("Over 3, up to 6 years"),
            _("Over 6, up to 10 years"),
            _("Over 10 years"),
        ),
    ),
    "education": (
        _("Education"),
        _("What is their highest education?"),
        (
            _("Below secondary school"),
            _("Secondary school, in another field"),
            _("Secondary school, in this field"),
            _("A degree in another field"),
            _("A degree in this field"),
        ),
    ),
    "test_result": (
        _("Knowledge test"),
        _("What did they score in the knowledge test, out of 100?"),
        (_("50 to 55"), _("56 to 65"), _("66 to 80"), _("81 to 90"), _("91 or more")),
    ),
    "repetition": (
        _("Earlier risk analyses"),
        _("How many risk analyses have they taken part in?"),
        (
            _("None, or one of other work"),
            _("Two, of other work"),
            _("Three or more, of other work"),
            _("One to four, of similar work"),
            _("Five or more, of similar work"),
        ),
    ),
}

# How much more one thing matters than another, by the terms of every comparison scale.
_SAME = _("Both the same")
_A_LITTLE = _("A little more")
_MODERATELY = _("Moderately more")
_MUCH = _("Much more")
_VERY_MUCH = _("Very much more")
_OVERWHELMINGLY = _("Overwhelmingly more")
COMPARISON_TERMS = {
    "equal": _SAME,
    "slight": _A_LITTLE,
    "fair": _MODERATELY,
    "weak": _MODERATELY,
    "strong": _MUCH,
    "very_strong": _VERY_MUCH,
    "absolute": _OVERWHELMINGLY,
    "1": _SAME,
    "2": _A_LITTLE,
    "3": _MODERATELY,
    "4": _("Moderately to much more"),
    "5": _MUCH,
    "6": _("Much to very much more"),
    "7": _VERY_MUCH,
    "8": _("Almost overwhelmingly more"),
    "9": _OVERWHELMINGLY,
}
