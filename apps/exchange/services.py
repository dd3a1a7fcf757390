"""Making a project from a study file or from another project."""

from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone

from apps.accounts.models import User
from apps.core import limits
from apps.core.errors import Forbidden
from apps.core.models import Change, Image
from apps.core.snapshots import consistent_read
from apps.exchange.foundation import read_foundation
from apps.exchange.reading import read_report_choice, read_study
from apps.exchange.storing import fill_project, new_project
from apps.exchange.studyfile.moments import fill_in_moments
from apps.exchange.studyfile.parser import parse_study, read_images
from apps.exchange.studyfile.schema import Action, StudyFile
from apps.exchange.writing import Json
from apps.projects.access import Actor, Right, access_to
from apps.projects.anonymity import RATINGS_STAY
from apps.projects.checks import tidy
from apps.projects.editing import Edit, creating
from apps.projects.models import Member, Project
from apps.projects.rated import inherited_ratings
from apps.projects.services.projects import require_account
from apps.reuse.models import Foundation
from apps.workplaces.access import managed_workplaces
from apps.workplaces.records import set_link

DOUBLE_CLICK = timedelta(seconds=10)


def import_study(user: Actor, data: bytes | dict[str, Any] | StudyFile) -> Project:
    """All of it or nothing. Parse first, and pass that, to show the file's `warnings`."""
    return prepare_import(user, data)()


def prepare_import(user: Actor, data: bytes | dict[str, Any] | StudyFile) -> Callable[[], Project]:
    """Checks the file and its photos now, and returns what stores it: only that needs the lock."""
    account = require_account(user)
    study = data if isinstance(data, StudyFile) else parse_study(data)
    images = read_images(study)

    @transaction.atomic
    def store() -> Project:
        project = store_study(account, study, images)
        seat_facilitator(project, account)
        return project

    return store


def store_study(
    user: User | None,
    study: StudyFile,
    images: Mapping[str, Image],
    *,
    origin: Json | None = None,
    **fields: Any,
) -> Project:
    """History gets one entry, not one for each row."""
    project = new_project(study, **fields)
    with creating(user, project, is_entered=False) as edit:
        fill_project(project, study, images)
        edit.changes[0].after |= {
            "members": len(study.members),
            "failure_modes": len(study.failure_modes),
            **(origin or {}),
        }
    return project


def seat_facilitator(project: Project, user: User) -> Member:
    """A seat that runs the project without rating in it."""
    taken = set(project.members.values_list("key", flat=True))
    key = next(key for n in range(1, len(taken) + 2) if (key := f"F{n}") not in taken)
    return Member.objects.create(
        project=project,
        user=user,
        key=key,
        name=str(user)[: limits.NAME_LENGTH],
        role=Member.Role.FACILITATOR,
        rates=False,
    )


def copy_project(user: Actor, project_id: int, name: str, *, with_ratings: bool = False) -> Project:
    """The same team, method and worksheet under a new name. Revisions stay with the original.

    The copy joins the original's workplace, if the user manages that.
    """
    with consistent_read():
        access = access_to(user, project_id, Right.FACILITATE)
        account = require_account(user)
        if with_ratings:
            access.require_revealed()
            if access.project.anonymous:
                raise Forbidden(RATINGS_STAY, code="anonymous")
        study = read_study(access.project)
        study.foundation = read_foundation(access.project)
        study.report = read_report_choice(access.project)
        seats = list(access.project.members.filter(user__is_guest=False))
        taken_over = {
            key
            for ratings in inherited_ratings().values()
            for key in ratings.filter(member__in=seats).values_list("member__key", flat=True)
        }
    study.name = tidy(name)
    if not with_ratings:
        _start_afresh(study)
    elif access.project.is_closed:
        study.stage = Project.Stage.DISCUSSION.value
    fill_in_moments(study)
    origin = {"copied_from": project_id, "with_ratings": with_ratings}
    with transaction.atomic():
        original = access_to(user, project_id, Right.FACILITATE, lock=True).project
        if twin := _just_made(account, study.name, origin):
            return twin
        project = store_study(account, study, {}, origin=origin)
        if link := Foundation.objects.filter(project=original).first():
            Foundation.objects.filter(project=project).update(origin=link.origin_id)
        for seat in seats:
            if not project.members.filter(key=seat.key).update(user=seat.user_id):
                seat.pk, seat.project = None, project
                seat.save(force_insert=True)
        # What someone cannot read back in the original must not pass for theirs in the copy.
        after_the_answers = Edit(project, account).next_moment()
        project.members.filter(key__in=taken_over).update(seated_at=after_the_answers)
        if with_ratings:
            author = access.project.members.filter(pk=access.project.head_start_member_id or 0)
            twins = project.members.filter(key__in=author.values("key"))
            project.head_start_member_id = twins.values_list("pk", flat=True).first()
        project.save(update_fields=["last_moment", "head_start_member_id"])
        if access.member is None:
            seat_facilitator(project, account)
        if workplace := managed_workplaces(user).filter(projects=original).first():
            edit = Edit(project, account, rescore=False)
            set_link(edit, workplace)
            edit.finish(rescore=False)
    return project


def _just_made(user: User, name: str, origin: Json) -> Project | None:
    """What the first click of a double click made."""
    recent = Project.objects.filter(name=name, created_at__gt=timezone.now() - DOUBLE_CLICK)
    entries = Change.objects.filter(
        project_id__in=recent.values("pk"),
        actor=user,
        **{f"after__{key}": value for key, value in origin.items()},
    )
    return recent.filter(pk__in=entries.values("project_id")).first()


def _start_afresh(study: StudyFile) -> None:
    """Keep what describes the work; drop what this assessment found and did."""
    shortlist = study.shortlist
    study.stage, study.rounds = Project.Stage.SETUP.value, []
    study.checklist_answers = []
    study.record.assessed_on = study.record.valid_until = None
    for person in study.people:
        person.failure_mode_comparisons = []  # these are ratings too, and as blind
    for mode in study.failure_modes:
        mode.ratings, mode.comments, mode.acceptances = {}, [], []
        mode.agreed, mode.earlier_agreed, mode.incidents = None, [], []
        mode.joined_at = None
        mode.shortlisted = mode.ref in shortlist
        mode.actions = [
            Action(text=action.text, control=action.control, group=action.group, kind=action.kind)
            for action in mode.actions
            if action.status != "dropped"
        ]
