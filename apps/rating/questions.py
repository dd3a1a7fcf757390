"""What a rating page asks. Failure modes and actions differ only in this."""

from dataclasses import dataclass

from django.utils.formats import get_format

from apps.library.risk_models.base import WordedFactor
from apps.projects.models import Project
from apps.rating.severity import severity_first
from apps.scoring.scales import ACTION_SCORES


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

    @property
    def has_short_codes(self) -> bool:
        """One code is the start of another, as 1 is of 15."""
        codes = [option.code for option in self.options]
        return any(one != other and other.startswith(one) for one in codes for other in codes)

    @property
    def is_numbered(self) -> bool:
        """Its labels are short enough to stand beside their descriptions."""
        first = self.options[0]
        return len(first.label) < 3 or first.label == first.code


def factor_questions(project: Project, *, of_chains: bool = False) -> list[Question]:
    model = project.worded_model
    factors = severity_first(model) if of_chains else model.factors
    return [Question(each.key, each.name, each.question, _options(each)) for each in factors]


def _options(factor: WordedFactor) -> list[Option]:
    # Word keys such as "MH" abbreviate English, so a scale in words is typed by position.
    in_words = any(isinstance(level.rating, str) for level in factor.levels)
    point = get_format("DECIMAL_SEPARATOR")
    return [
        Option(
            one.rating,
            str(one.position if in_words else one.rating).replace(".", point),
            one.label,
            one.description,
        )
        for one in factor.levels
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
