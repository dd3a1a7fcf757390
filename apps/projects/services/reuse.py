"""Copying from the library into a project, and giving back to it."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.core.errors import Conflict, Forbidden, Invalid
from apps.library import selectors as library
from apps.library import services as library_services
from apps.library.models import Hazard, Profile
from apps.projects.access import Access, Actor, Right, access_to, find
from apps.projects.anonymity import keeping_weights
from apps.projects.competence import scores_from, with_recorded_test
from apps.projects.editing import Edit, editing
from apps.projects.models import Comparison, Expert, Member
from apps.projects.selectors.comparisons import Topic, items_of, questionnaire
from apps.projects.selectors.library import experts_on_offer
from apps.scoring.inputs import Comparison as Answer

REUSABLE_TOPICS = (Topic.FACTORS, Topic.ACTIONS)


def create_from_profile(edit: Edit, member: Member, profile: Profile | None) -> Member:
    """Save a new member, with whatever of the profile fits this project."""
    project = edit.project
    if profile:
        member.title = member.title or profile.title
        member.certificate_number = member.certificate_number or profile.certificate_number
    if not member.rates:
        return edit.create(member)
    if profile:
        keys = [c.key for c in project.competence_criteria if c.key in profile.competence]
        member.competence = {key: profile.competence[key] for key in keys}
        member.competence_answers = {
            key: answer
            for key, answer in profile.competence_answers.items()
            if _explains(member, key, answer)
        }
    edit.create(member)
    edit.update(member, **with_recorded_test(member, member.competence, member.competence_answers))
    if profile is None:
        return member
    for topic in REUSABLE_TOPICS:
        keys = [item.key for item in items_of(project, topic)]
        answers = library.saved_comparisons(profile, topic, project.comparison_scale, keys)
        create_comparisons(edit, topic, member, answers)
    return member


def copy_saved_experts(edit: Edit) -> None:
    project = edit.project
    for name, answers in experts_on_offer(project):
        expert = edit.create(Expert(project=project, name=name))
        create_comparisons(edit, Topic.COMPETENCE, expert, answers)


def add_saved_experts(user: Actor, project_id: int) -> None:
    with editing(user, project_id) as edit, keeping_weights(edit):
        copy_saved_experts(edit)


def create_comparisons(
    edit: Edit, topic: str, person: Member | Expert, answers: Iterable[Answer]
) -> None:
    author: dict[str, Any] = {"member" if isinstance(person, Member) else "expert": person}
    edit.create_many(
        [Comparison(topic=topic, first=a, second=b, term=term, **author) for a, b, term in answers]
    )


def remember_competence(user: Actor, project_id: int) -> None:
    """Keep the user's own answers in the library, for their next project."""
    access = access_to(user, project_id)
    member = _own_seat(access)
    library_services.save_profile(
        access.user,
        access.user,
        competence=member.competence,
        competence_answers=member.competence_answers,
    )


def remember_comparisons(user: Actor, project_id: int, topic: str) -> None:
    own = questionnaire(user, project_id, topic)
    _own_seat(own.access)
    if topic not in REUSABLE_TOPICS or not own.judgement.complete:
        raise Conflict(_("Only a full set of answers on factors or action criteria can be kept."))
    scale = own.access.project.comparison_scale
    library_services.save_comparisons(own.access.user, topic, scale, own.answers)


def add_to_catalogue(user: Actor, project_id: int, failure_mode_id: int) -> Hazard:
    access = access_to(user, project_id, Right.FACILITATE)
    row = find(access.project.failure_modes.all(), failure_mode_id)
    return library_services.add_hazard(
        access.user, name=row.name, effect=row.effect, cause=row.cause, controls=row.controls
    )


def _own_seat(access: Access) -> Member:
    if access.member is None or access.user.is_guest:
        raise Forbidden(_("Keeping answers for later projects needs an account."))
    return access.member


def _explains(member: Member, key: str, answer: Any) -> bool:
    """Whether a saved answer still gives the saved score: a specialist may have changed either."""
    try:
        return scores_from(member.project, {key: answer}).get(key) == member.competence.get(key)
    except Invalid:
        return False
