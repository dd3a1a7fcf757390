"""From plain answers to the scores 1 to 5."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.library import knowledge
from apps.projects.checks import number_between, only_known
from apps.projects.models import Member, Project

YEARS, TEST = "experience", "test_result"
HIGHEST_ANSWER = {YEARS: 80, TEST: 100}
_OVER_YEARS = (1, 3, 6, 10)
_FROM_TEST_SCORE = (50, 56, 66, 81, 91)


def asked_as_number(project: Project) -> set[str]:
    """Years and the test score, unless the company has worded its own five answers."""
    definitions = project.competence_criteria_definition or []
    reworded = {definition["key"] for definition in definitions if definition.get("answers")}
    return {c.key for c in project.competence_criteria if c.key in HIGHEST_ANSWER} - reworded


def recorded_test_score(project: Project, member: Member) -> int | None:
    """The member's latest result in the knowledge test, passed or not."""
    result = knowledge.latest_result(member.user_id) if TEST in asked_as_number(project) else None
    return result.score if result else None


def scores_from(project: Project, answers: Mapping[str, Any]) -> dict[str, int]:
    """A failed test gives no score."""
    only_known(answers, [criterion.key for criterion in project.competence_criteria])
    numbers = asked_as_number(project)
    scores = {}
    for key, answer in answers.items():
        if key not in numbers:
            scores[key] = checked_score(answer, place=key)
            continue
        number = number_between(answer, 0, HIGHEST_ANSWER[key], place=key)
        if key == YEARS:
            scores[key] = 1 + bisect_left(_OVER_YEARS, number)
        elif score := bisect_right(_FROM_TEST_SCORE, number):
            scores[key] = score
    return scores


def checked_score(score: Any, *, place: str) -> int:
    if isinstance(score, bool) or score not in (1, 2, 3, 4, 5):
        raise Invalid(_("Enter a whole number from 1 to 5."), place=place)
    return int(score)


def needs_retraining(member: Member) -> bool:
    return TEST in member.competence_answers and TEST not in member.competence
