"""From plain answers to the scores 1 to 5."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from typing import Any, Protocol

from django.utils.translation import gettext as _

from apps.core.errors import Invalid
from apps.library import knowledge
from apps.projects.checks import number_between, only_known
from apps.projects.models import Member, Project

YEARS, TEST = "experience", "test_result"
HIGHEST_ANSWER = {YEARS: 80, TEST: 100}
# In the history entry of a change of competence after rating began: the weight, in per cent.
VOTE_SHARE = "vote_share"
_OVER_YEARS = (1, 3, 6, 10)
_FROM_TEST_SCORE = (50, 56, 66, 81, 91)


def asked_as_number(project: Project) -> set[str]:
    """Years and the test score, unless the company has worded its own five answers."""
    definitions = project.competence_criteria_definition or []
    reworded = {definition["key"] for definition in definitions if definition.get("answers")}
    return {c.key for c in project.competence_criteria if c.key in HIGHEST_ANSWER} - reworded


def recorded_test_scores(project: Project, members: Sequence[Member]) -> dict[Member, int]:
    """Each member's latest result in the knowledge test, passed or not, if they have one."""
    if TEST not in asked_as_number(project):
        return {}
    sitters = {pk: m for m in members for pk in (m.user_id, m.former_guest_id) if pk}
    return {sitters[user_id]: score for user_id, score in knowledge.scores_of(sitters)}


def recorded_test_score(project: Project, member: Member) -> int | None:
    return recorded_test_scores(project, [member]).get(member)


def with_recorded_test(
    member: Member, scores: Mapping[str, Any], answers: Mapping[str, Any]
) -> dict[str, Any]:
    """Values for the member's two fields, in which a test taken here beats whatever was typed."""
    scores, answers = dict(scores), dict(answers)
    if (recorded := recorded_test_score(member.project, member)) is not None:
        scores.pop(TEST, None)
        scores |= scores_from(member.project, {TEST: recorded})
        answers[TEST] = recorded
    return {"competence": scores, "competence_answers": answers}


def needs_facilitator(project: Project) -> bool:
    """Once rating has begun, members cannot change the weight of their own vote."""
    return project.stage != Project.Stage.SETUP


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


class Assessed(Protocol):
    """A member, in the database or in a study file."""

    competence: Any
    competence_answers: Any


def needs_retraining(member: Assessed) -> bool:
    return TEST in member.competence_answers and not member.competence.get(TEST)
