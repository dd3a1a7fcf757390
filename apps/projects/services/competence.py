from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import limits
from apps.core.errors import Forbidden, Invalid, NotFound
from apps.core.models import Change
from apps.projects.access import Actor, Right, find
from apps.projects.anonymity import keeping_weights, protected_raters
from apps.projects.checks import only_known, tidy
from apps.projects.competence import (
    VOTE_SHARE,
    checked_score,
    needs_facilitator,
    scores_from,
    with_recorded_test,
)
from apps.projects.editing import Edit, UserEdit, editing
from apps.projects.models import Expert, Member, Project
from apps.projects.selectors.team import self_or_facilitated
from apps.projects.weighting import vote_shares


def answer_competence(
    user: Actor, project_id: int, member_id: int, answers: Mapping[str, Any]
) -> Member:
    """Years and the test score as numbers, other criteria as 1 to 5.

    None clears an answer, and a criterion that is left out keeps its score.
    """
    with editing(user, project_id, Right.CONTRIBUTE) as edit:
        member = self_or_facilitated(edit.access, member_id)
        given = {key: answer for key, answer in answers.items() if answer is not None}
        scores = _without(member.competence, answers) | scores_from(edit.project, given)
        return _save(edit, member, scores, _without(member.competence_answers, answers) | given)


def set_competence(
    user: Actor, project_id: int, member_id: int, scores: Mapping[str, Any]
) -> Member:
    """Replace the scores 1 to 5 themselves. Answers that no longer match are dropped."""
    with editing(user, project_id) as edit:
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
        return _save(edit, member, checked, answers)


def _save(
    edit: UserEdit, member: Member, scores: dict[str, Any], answers: dict[str, Any]
) -> Member:
    values = with_recorded_test(member, scores, answers)
    is_late = needs_facilitator(edit.project)
    is_rescored = values["competence"] != member.competence
    before = vote_shares(edit.project)
    with keeping_weights(edit):
        edit.update(member, **values)
        if is_late and edit.changes and not edit.access.can_facilitate:
            raise Forbidden(_("Rating has begun, so only a facilitator can change these answers."))
    if is_late and is_rescored and member.rates:
        old, new = (round(100 * each[member.pk]) for each in (before, vote_shares(edit.project)))
        edit.log(Change.Verb.UPDATE, member, before={VOTE_SHARE: old}, after={VOTE_SHARE: new})
    return member


def count_recorded_test(edit: Edit, member: Member) -> None:
    """In set-up the holder's result counts at once. Later, the team page asks the facilitator."""
    if needs_facilitator(edit.project) or protected_raters(edit.project) or not member.rates:
        return
    logged = len(edit.changes)
    edit.update(member, **with_recorded_test(member, member.competence, member.competence_answers))
    edit.rescore |= len(edit.changes) > logged


def count_new_test_result(user: User, **_signal: Any) -> None:
    projects = Project.objects.filter(members__user=user, stage=Project.Stage.SETUP)
    for project_id in list(projects.values_list("pk", flat=True)):
        with suppress(NotFound), editing(user, project_id, Right.VIEW, when_closed=True) as edit:
            if edit.access.member:
                count_recorded_test(edit, edit.access.member)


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
