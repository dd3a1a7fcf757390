"""What a rating page asks. Failure modes and actions differ only in this."""

from dataclasses import dataclass

from apps.library import builtin
from apps.projects.models import Project
from apps.scoring.scales import ACTION_SCORES, FACTORS


@dataclass(frozen=True)
class Option:
    value: int | float | str
    code: str
    """What to type for it in the grid."""
    label: str
    description: str = ""


@dataclass(frozen=True)
class Question:
    key: str
    name: str
    question: str
    options: list[Option]


def factor_questions(project: Project) -> list[Question]:
    levels = project.scale.levels
    # Word keys such as "MH" abbreviate English, so a scale in words is typed by position.
    in_numbers = all(isinstance(level.rating, int) for level in levels)
    return [
        Question(
            factor,
            str(builtin.FACTOR_NAMES[factor]),
            str(builtin.FACTOR_QUESTIONS[factor]),
            [
                Option(
                    level.rating,
                    level.key if in_numbers else str(level.position),
                    level.label,
                    level.descriptions[factor],
                )
                for level in levels
            ],
        )
        for factor in FACTORS
    ]


def action_questions(project: Project) -> list[Question]:
    return [
        Question(
            criterion.key,
            criterion.name,
            criterion.question,
            [
                Option(score, str(number), answer)
                for number, (score, answer) in enumerate(
                    zip(ACTION_SCORES, criterion.answers, strict=True), start=1
                )
            ],
        )
        for criterion in project.action_criteria
    ]
