"""Action priority: a look-up on the team's rounded values."""

import numpy as np

from apps.scoring.inputs import Floats
from apps.scoring.methods.base import Method
from apps.scoring.panel import Outcome, Panel
from apps.scoring.ranking import TOLERANCE
from apps.scoring.scales import DETECTION, OCCURRENCE, SEVERITY, RatingScale

LETTERS = "LMH"
"""A score is the letter's index, so that higher is more urgent."""

_TOP = 10
# Each band is given by its lowest value. Lines are severity bands, words are occurrence
# bands and letters are detection bands.
_SEVERITY_BANDS = (9, 7, 4, 2, 1)
_OCCURRENCE_BANDS = (8, 6, 4, 2, 1)
_DETECTION_BANDS = (7, 5, 2, 1)
_BANDED = (
    "HHHH HHHH HHHM HMLL LLLL",
    "HHHH HHHM HMMM MMLL LLLL",
    "HHMM MMML MLLL LLLL LLLL",
    "MMLL LLLL LLLL LLLL LLLL",
    "LLLL LLLL LLLL LLLL LLLL",
)


def _expand() -> Floats:
    """The banded table spelt out, indexed by [S − 1, O − 1, D − 1]."""
    banded = np.array(
        [[[LETTERS.index(letter) for letter in word] for word in line.split()] for line in _BANDED]
    )
    band_of_value = [
        [sum(value < lowest for lowest in bands) for value in range(1, _TOP + 1)]
        for bands in (_SEVERITY_BANDS, _OCCURRENCE_BANDS, _DETECTION_BANDS)
    ]
    return banded[np.ix_(*band_of_value)].astype(float)


_TABLE = _expand()


def applies_to(scale: RatingScale) -> bool:
    return scale.top_value == _TOP


def action_priority(panel: Panel) -> Outcome:
    found, rounded = look_up(panel.team_values)
    return Outcome(np.where(applies_to(panel.scale), found, np.nan), {"rounded": rounded})


def priority_classes(panel: Panel) -> tuple[Floats, Floats]:
    """On any scale: its values are stretched to run from 1 to 10. With the rounded values."""
    return look_up(on_ten_points(panel.team_values, panel.scale))


def on_ten_points(values: Floats, scale: RatingScale) -> Floats:
    lowest = scale.levels[0].value
    return 1 + (values - lowest) * ((_TOP - 1) / (scale.top_value - lowest))


def rounded_half_up(values: Floats) -> Floats:
    # A mean that is 4.5 on paper can be 4.499999999999999 here, and must still go up.
    return np.floor(values + 0.5 + TOLERANCE)


Span = tuple[int, int]


def table_for(severity: int) -> tuple[Span, list[Span], dict[Span, str]]:
    """The table's part for a severity: its span, detection's spans, and each line's letters."""

    def spans(bands: tuple[int, ...]) -> list[Span]:
        return list(zip(bands, (_TOP, *(lowest - 1 for lowest in bands)), strict=False))

    part = sum(severity < lowest for lowest in _SEVERITY_BANDS)
    lines = dict(zip(spans(_OCCURRENCE_BANDS), _BANDED[part].split(), strict=True))
    return spans(_SEVERITY_BANDS)[part], spans(_DETECTION_BANDS), lines


def look_up(values: Floats) -> tuple[Floats, Floats]:
    """Of values from 1 to 10: the letter's index, and the rounded values."""
    rounded = rounded_half_up(values)
    index = np.fmin(np.fmax(rounded, 1), _TOP).astype(np.intp) - 1
    found = _TABLE[index[..., SEVERITY], index[..., OCCURRENCE], index[..., DETECTION]]
    return np.where(np.isnan(rounded[..., SEVERITY]), np.nan, found), rounded


METHODS = (
    Method(
        "action_priority", action_priority, low_is_urgent=False, ranks_all=False, letters=LETTERS
    ),
)
