"""The scales that people answer on, and the built-in criteria."""

from collections.abc import Iterable
from dataclasses import dataclass

Triangle = tuple[float, float, float]

EXAMPLE_COMPARISON = ("S", "O", "strong")
FACTORS = ("O", "S", "D")
OCCURRENCE, SEVERITY, DETECTION = range(len(FACTORS))

ACTION_CRITERIA = ("cost", "time_loss", "regulation", "prevention_policy", "reputation")
ACTION_SCORES = (0.0, 0.25, 0.5, 0.75, 1.0)
COMPETENCE_CRITERIA = ("job_relevance", "experience", "education", "test_result", "repetition")
MAX_SHORTLIST = 10


@dataclass(frozen=True)
class Level:
    key: str
    value: float
    triangle: Triangle


@dataclass(frozen=True)
class Factor:
    key: str
    levels: tuple[Level, ...]
    """From harmless to worst. A rating is the 1-based position of one."""

    @classmethod
    def of(cls, key: str, values: Iterable[float]) -> "Factor":
        return cls(key, tuple(Level(f"{each:g}", each, (each, each, each)) for each in values))


@dataclass(frozen=True)
class Band:
    key: str
    act_now: bool = False
    lowest: float = 0
    """The least score in it, under a model that cuts its scores into bands."""


@dataclass(frozen=True)
class RatingScale:
    """Levels from harmless to worst. A rating is the 1-based position of a level."""

    key: str
    levels: tuple[Level, ...]
    flag_from: float
    """One severity value this high flags the failure mode."""
    dispute_gap: float
    """Members this far apart on a factor dispute the failure mode."""

    @property
    def top_value(self) -> float:
        return max(level.value for level in self.levels)


def _numeric_levels(top: int) -> tuple[Level, ...]:
    return tuple(Level(str(k), k, (max(k - 1, 1), k, min(k + 1, top))) for k in range(1, top + 1))


_SEVEN_TERMS = (
    Level("VL", 1, (0, 0, 1)),
    Level("L", 2, (0, 1, 3)),
    Level("ML", 3, (1, 3, 5)),
    Level("M", 5, (3, 5, 7)),
    Level("MH", 7, (5, 7, 9)),
    Level("H", 9, (7, 9, 10)),
    Level("VH", 10, (9, 10, 10)),
)

RATING_SCALES = {
    scale.key: scale
    for scale in (
        RatingScale("ten_point", _numeric_levels(10), flag_from=9, dispute_gap=4),
        RatingScale("five_point", _numeric_levels(5), flag_from=5, dispute_gap=2),
        RatingScale("seven_term", _SEVEN_TERMS, flag_from=9, dispute_gap=4),
    )
}

# Each scale's terms run from "they matter the same" to the strongest preference.
COMPARISON_SCALES: dict[str, dict[str, Triangle]] = {
    "buckley": {
        "equal": (1, 1, 1),
        "slight": (1, 1, 3),
        "weak": (1, 3, 5),
        "strong": (3, 5, 7),
        "very_strong": (5, 7, 9),
        "absolute": (7, 9, 9),
    },
    "saaty": {
        "1": (1, 1, 1),
        **{str(k): (k - 1, k, k + 1) for k in range(2, 9)},
        "9": (8, 9, 9),
    },
    "narrow": {
        "equal": (1, 1, 1),
        "slight": (1, 1, 1.5),
        "fair": (1, 1.5, 2),
        "very_strong": (1.5, 2, 2.5),
        "absolute": (2, 2.5, 3),
    },
}
