from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext as _

from apps.core import limits
from apps.core.errors import Invalid
from apps.projects.access import Actor, Right, find
from apps.projects.anonymity import keeping_weights
from apps.projects.checks import only_known, tidy
from apps.projects.competence import TEST, checked_score, recorded_test_score, scores_from
from apps.projects.editing import editing
from apps.projects.models import Expert, Member
from apps.projects.selectors.team import self_or_facilitated


def answer_competence(
    user: Actor, project_id: int, member_id: int, answers: Mapping[str, Any]
) -> Member:
    """Years and the test score as numbers, other criteria as 1 to 5.

    None clears an answer, and a criterion that is left out keeps its score. Once someone has
    taken the knowledge test here, only a facilitator can enter another score for them.
    """
    with editing(user, project_id, Right.CONTRIBUTE) as edit, keeping_weights(edit):
        member = self_or_facilitated(edit.access, member_id)
        recorded = recorded_test_score(edit.project, member)
        if recorded is not None and not edit.access.can_facilitate:
            answers = {**answers, TEST: recorded}
        given = {key: answer for key, answer in answers.items() if answer is not None}
        return edit.update(
            member,
            competence=_without(member.competence, answers) | scores_from(edit.project, given),
            competence_answers=_without(member.competence_answers, answers) | given,
        )


def set_competence(
    user: Actor, project_id: int, member_id: int, scores: Mapping[str, Any]
) -> Member:
    """Replace the scores 1 to 5 themselves. Answers that no longer match are dropped."""
    with editing(user, project_id) as edit, keeping_weights(edit):
        member = find(edit.project.members.all(), member_id)
        only_known(scores, [c.key for c in edit.project.competence_criteria], within="competence")
        checked = {
            key: checked_score(score, place=f"competence.{key}")
            for key, score in scores.items()
            if score is not None
        }
        answers = {
            key: answer
            for key, answer in member.competence_answers.items()
            if checked.get(key) == member.competence.get(key)
        }
        return edit.update(member, competence=checked, competence_answers=answers)


def add_expert(user: Actor, project_id: int, name: str) -> Expert:
    with editing(user, project_id) as edit:
        if edit.project.experts.count() >= limits.EXPERTS:
            message = _("A project has at most %(limit)d experts.")
            raise Invalid(message % {"limit": limits.EXPERTS})
        return edit.create(Expert(project=edit.project, name=tidy(name)))


def rename_expert(user: Actor, project_id: int, expert_id: int, name: str) -> Expert:
    with editing(user, project_id) as edit:
        return edit.update(find(edit.project.experts.all(), expert_id), name=tidy(name))


def remove_expert(user: Actor, project_id: int, expert_id: int) -> None:
    with editing(user, project_id) as edit, keeping_weights(edit):
        edit.delete(find(edit.project.experts.all(), expert_id))


def _without(values: Mapping[str, Any], keys: Mapping[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in keys}
