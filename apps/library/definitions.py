"""Scales and criteria as a project holds them: a built-in key, or its own JSON copy.

The same JSON stands in the study file, so a library edit never reaches an existing project.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NotRequired

from django.utils.translation import get_language
from typing_extensions import TypedDict

from apps.library import builtin
from apps.library.risk_models.steps import STEPS_OF_SCALE, steps_by_factor
from apps.scoring.scales import FACTORS, RATING_SCALES, Level, RatingScale


class LevelDefinition(TypedDict):
    key: str
    value: float
    triangle: list[float]
    label: NotRequired[str]
    descriptions: NotRequired[dict[str, str]]  # by factor


class ScaleDefinition(TypedDict):
    name: str
    levels: list[LevelDefinition]
    flag_from: float
    dispute_gap: float


class CriterionDefinition(TypedDict):
    """Only the key is needed to use a built-in criterion with its own wording."""

    key: str
    name: NotRequired[str]
    question: NotRequired[str]
    answers: NotRequired[list[str]]  # five, from the lowest score to the highest


@dataclass(frozen=True)
class WordedLevel:
    position: int
    key: str
    value: float
    label: str
    descriptions: dict[str, str]

    @property
    def rating(self) -> int | str:
        """How study files and the API write this level: 7, or "MH"."""
        is_number = self.key.isdecimal() and self.key == str(int(self.key))
        return int(self.key) if is_number else self.key


@dataclass(frozen=True)
class WordedScale:
    name: str
    levels: tuple[WordedLevel, ...]
    numbers: RatingScale


@dataclass(frozen=True)
class Criterion:
    key: str
    name: str
    question: str
    answers: tuple[str, ...]


def worded_scale(key: str, definition: ScaleDefinition | None, kind: str) -> WordedScale:
    if definition:
        return _own_scale(key, definition)
    return _built_in_scale(key, kind, get_language())


@cache
def _built_in_scale(key: str, kind: str, _language: str) -> WordedScale:
    steps = steps_by_factor(kind)
    numbers = RATING_SCALES[key]
    levels = tuple(
        WordedLevel(
            position,
            level.key,
            level.value,
            str(builtin.WORD_LEVELS.get(level.key, level.key)),
            {factor: str(steps[factor][step - 1]) for factor in FACTORS},
        )
        for position, (level, step) in enumerate(
            zip(numbers.levels, STEPS_OF_SCALE[key], strict=True), start=1
        )
    )
    return WordedScale(str(builtin.SCALE_NAMES[key]), levels, numbers)


def _own_scale(key: str, definition: ScaleDefinition) -> WordedScale:
    numbers, worded = [], []
    for position, level in enumerate(definition["levels"], start=1):
        low, middle, high = level["triangle"]
        numbers.append(Level(level["key"], level["value"], (low, middle, high)))
        descriptions = dict.fromkeys(FACTORS, "") | level.get("descriptions", {})
        label = level.get("label") or level["key"]
        worded.append(WordedLevel(position, level["key"], level["value"], label, descriptions))
    scale = RatingScale(key, tuple(numbers), definition["flag_from"], definition["dispute_gap"])
    return WordedScale(definition["name"], tuple(worded), scale)


def action_criteria(definitions: Sequence[CriterionDefinition] | None) -> tuple[Criterion, ...]:
    return _criteria(definitions, builtin.ACTION_CRITERIA)


def competence_criteria(definitions: Sequence[CriterionDefinition] | None) -> tuple[Criterion, ...]:
    return _criteria(definitions, builtin.COMPETENCE_CRITERIA)


def _criteria(
    definitions: Sequence[CriterionDefinition] | None, built_in: Mapping[str, Any]
) -> tuple[Criterion, ...]:
    criteria = []
    for definition in definitions or [{"key": key} for key in built_in]:
        key = definition["key"]
        name, question, answers = built_in.get(key, (key, "", "12345"))
        criteria.append(
            Criterion(
                key,
                str(definition.get("name") or name),
                str(definition.get("question") or question),
                tuple(map(str, definition.get("answers") or answers)),
            )
        )
    return tuple(criteria)
