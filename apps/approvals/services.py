"""Filling in the record, approving it and opening it again."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.approvals.selectors import Standing, next_revision, revisions_of, standing_of
from apps.approvals.snapshots import Frozen, as_closed
from apps.core import limits
from apps.core.errors import Conflict, Forbidden, Invalid
from apps.core.models import Change
from apps.core.validation import validate
from apps.projects.access import Access, Actor, Right, access_to
from apps.projects.checks import only_known, tidy
from apps.projects.editing import Edit, editing
from apps.projects.identities import fix_identities
from apps.projects.models import Project, Revision, Signature
from apps.projects.preparing import Prepared, prepare_then
from apps.projects.services.members import update_member
from apps.projects.services.projects import RECORD_FIELDS, update_project
from apps.projects.services.room_codes import end_room_code
from apps.workplaces.records import catch_up

SIGNATORY_FIELDS = ("approver", "title", "certificate_number")
REOPENING_REASONS = [reason for reason in Revision.Reason if reason != Revision.Reason.FIRST]


def update_record(user: Actor, project_id: int, /, **values: Any) -> Project:
    """Set any of RECORD_FIELDS."""
    only_known(values, RECORD_FIELDS)
    return update_project(user, project_id, **values)


def update_signatories(
    user: Actor, project_id: int, changes: Mapping[int, Mapping[str, Any]]
) -> None:
    """Set any of SIGNATORY_FIELDS by member id, all or nothing."""
    with transaction.atomic():
        access_to(user, project_id, Right.FACILITATE, lock=True)
        for member_id, values in changes.items():
            only_known(values, SIGNATORY_FIELDS)
            update_member(user, project_id, member_id, **values)


@dataclass(frozen=True)
class Signing:
    standing: Standing
    frozen: Frozen | None
    """Only if this signature would be the last."""


def prepare_signing(access: Access) -> Signing:
    standing = standing_of(access.project)
    is_last = standing.awaited == [access.member] and not standing.obstacles
    return Signing(standing, as_closed(access.project.pk) if is_last else None)


def approve(user: Actor, project_id: int, *, version: int | None = None) -> Revision:
    """Sign the draft. The last approver's signature freezes it and closes the project.

    `version` is `Standing.version` as the approver saw it. Signing twice signs once.
    """
    write = partial(sign, user, project_id, version=version)
    return prepare_then(user, project_id, Right.VIEW, prepare_signing, write)


def sign(
    user: Actor, project_id: int, prepared: Prepared[Signing], *, version: int | None = None
) -> Revision:
    """The part of `approve` that holds the lock."""
    with editing(user, project_id, Right.VIEW, rescore=False, when_closed=True) as edit:
        signing = prepared.under_lock(edit.access)
        member, standing = edit.access.member, signing.standing
        revision = standing.revision
        if member is None or not member.approver:
            raise Forbidden(_("Only a named approver can approve the record."))
        if revision.approved_at:
            return revision
        if version not in (None, standing.version):
            message = _("The record has changed since you opened it. Read it again, then approve.")
            raise Conflict(message, code="stale_record")
        if obstacles := standing.obstacles:
            raise Conflict(" ".join(each.message for each in obstacles), code=obstacles[0].code)
        if member not in standing.awaited:
            return revision
        if revision.pk is None:
            edit.create(revision)
        revision.signatures.exclude(version=standing.version).delete()
        signature = Signature(
            revision=revision,
            member=member,
            name=member.label[: limits.NAME_LENGTH],
            title=member.title,
            certificate_number=member.certificate_number,
            version=standing.version,
        )
        edit.create(signature)
        if signing.frozen:
            _freeze(edit, revision, signing.frozen)
        return revisions_of(edit.project).get(pk=revision.pk)


def withdraw_signature(user: Actor, project_id: int) -> None:
    """Take back one's own signature, which is possible until the last approver has signed."""
    with editing(user, project_id, Right.VIEW, rescore=False) as edit:
        drafts = edit.project.revisions.filter(approved_at=None)
        for signature in Signature.objects.filter(revision__in=drafts, member__user=user.pk):
            edit.delete(signature)


def reopen(user: Actor, project_id: int, *, reason: str, note: str = "") -> Revision:
    """Start the next revision. The approved one stays as it is."""
    if reason not in REOPENING_REASONS:
        raise Invalid(_("Choose why the assessment is being revised."), place="reason")
    if reason == Revision.Reason.OTHER and not tidy(note):
        raise Invalid(_("Say what the reason is."), place="note")
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        project, revision = edit.project, next_revision(edit.project)
        revision.reason, revision.note = reason, tidy(note)
        validate(revision, constraints=False)
        if not project.is_closed:
            drafts = project.revisions.filter(approved_at=None)
            if repeated := drafts.filter(reason=reason, note=revision.note).first():
                return repeated
            raise Conflict(_("The project is open already."), code="not_closed")
        edit.update(project, stage=Project.Stage.DISCUSSION)
        catch_up(edit)
        return edit.create(revision)


def _freeze(edit: Edit, revision: Revision, frozen: Frozen) -> None:
    edit.update(edit.project, stage=Project.Stage.CLOSED)
    end_room_code(edit)
    fix_identities(edit.project)
    now = timezone.now()
    # Not through `edit.update`, which would check and copy both texts while it holds the lock.
    edit.project.revisions.filter(pk=revision.pk).update(
        approved_at=now, frozen_study=frozen.study, frozen_result=frozen.result
    )
    edit.log(Change.Verb.UPDATE, revision, before={"approved_at": None}, after={"approved_at": now})
