"""Reading the record: its revisions, who has signed, and what was frozen."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, F, OuterRef, Prefetch, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.db.models.lookups import Exact
from django.utils.translation import gettext as _

from apps.approvals.comparison import RevisionComparison
from apps.approvals.readiness import Finding, findings
from apps.approvals.snapshots import Snapshot, as_approved, as_it_stands
from apps.core.errors import NotFound
from apps.core.models import Change
from apps.projects.access import Access, Actor, access_to, visible_projects
from apps.projects.models import (
    Invitation,
    JoinRequest,
    Member,
    Project,
    ReportChoice,
    Revision,
    RoomCode,
    Signature,
)


@dataclass(frozen=True)
class Approver:
    member: Member
    signature: Signature | None
    lapsed: bool
    """They signed, but the record has changed since."""


@dataclass(frozen=True)
class Standing:
    """How far the latest revision has come. Once it is approved, both lists are empty."""

    revision: Revision
    """Unsaved for a first draft that nobody has signed."""
    version: int
    """Pass it to `approve`, so that nobody signs what they have not seen."""
    approvers: list[Approver]
    findings: list[Finding]

    @property
    def obstacles(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.blocks]

    @property
    def awaited(self) -> list[Member]:
        return [approver.member for approver in self.approvers if not approver.signature]


def get_standing(user: Actor, project_id: int) -> Standing:
    return standing_of(access_to(user, project_id).project)


def standing_of(project: Project) -> Standing:
    # The version is read first: if the content moves on meanwhile, signing it is refused.
    version = _content_changes().filter(project_id=project.pk).values_list("pk", flat=True).first()
    version = version or 0
    revision = revisions_of(project).last()
    if revision and project.is_closed:
        return Standing(revision, version, [], [])
    if revision is None or revision.approved_at:
        revision = next_revision(project)
    given = {one.member_id: one for one in revision.signatures.all()} if revision.pk else {}
    valid = {pk: one for pk, one in given.items() if one.version == version}
    approvers = [
        Approver(member, valid.get(member.pk), member.pk in given.keys() - valid.keys())
        for member in project.members.filter(approver=True)
    ]
    return Standing(revision, version, approvers, findings(project, revision))


def next_revision(project: Project) -> Revision:
    """Unsaved."""
    number = project.revisions.values_list("number", flat=True).last()
    if number is None:
        return Revision(project=project, number=1, opened_at=project.created_at)
    return Revision(project=project, number=number + 1, reason=Revision.Reason.OTHER)


def list_revisions(user: Actor, project_id: int) -> QuerySet[Revision]:
    """Oldest first, with their signatures and without their frozen content."""
    return revisions_of(access_to(user, project_id).project)


def revisions_of(project: Project) -> QuerySet[Revision]:
    signatures = Prefetch("signatures", Signature.objects.order_by("signed_at", "pk"))
    return project.revisions.defer("frozen_study", "frozen_result").prefetch_related(signatures)


def get_snapshot(user: Actor, project_id: int, number: int | None = None) -> Snapshot:
    """An approved revision, or without `number` the project as it stands.

    Blind even for an old revision, whose ratings are those that an open round starts from.
    """
    return snapshot_of(access_to(user, project_id), number)


def snapshot_of(access: Access, number: int | None, *, lazily: bool = False) -> Snapshot:
    access.require_revealed()
    if number is None:
        return as_it_stands(access.project.pk)
    revision = access.project.revisions.filter(number=number).exclude(approved_at=None).first()
    if revision is None:
        raise NotFound(_("This project has no approved revision with that number."))
    return as_approved(revision, lazily=lazily)


def compare(user: Actor, project_id: int, old: int | None, new: int | None) -> RevisionComparison:
    """Each side is a revision's number, or None for the project as it stands."""
    access = access_to(user, project_id)
    return RevisionComparison(*(snapshot_of(access, side, lazily=True) for side in (old, new)))


def awaiting_signature(user: Actor) -> QuerySet[Project]:
    """Revealed projects that name this person as an approver and lack their valid signature."""
    signed = draft_signatures().filter(
        revision__project=OuterRef("pk"), member__user=user.pk, is_valid=True
    )
    seats = Member.objects.filter(user=user.pk, approver=True)
    return visible_projects(user).filter(
        ~Exists(signed),
        pk__in=seats.values("project"),
        stage=Project.Stage.DISCUSSION,
        archived=False,
    )


def draft_signatures() -> QuerySet[Any]:
    """Each with `is_valid`: the record has not changed since it was given."""
    latest = _content_changes().filter(project_id=OuterRef("revision__project")).values("pk")[:1]
    signatures = Signature.objects.filter(revision__approved_at=None)
    return signatures.annotate(is_valid=Exact(F("version"), Coalesce(Subquery(latest), 0)))


def _content_changes() -> QuerySet[Change]:
    """Newest first. The newest one's id is the version of what a signature is given for.

    `Project.version` would not do: it passes over what no score shows, such as a due date.
    """
    no_content = (Invitation, RoomCode, JoinRequest, ReportChoice, Revision, Signature)
    return (
        Change.objects.filter(subject__regex=r"^(projects|actions)\.")
        .exclude(subject__in=[m._meta.label_lower for m in no_content])
        .exclude(subject=Member._meta.label_lower, verb=Change.Verb.UPDATE, after__has_key="user")
        .exclude(
            subject=Project._meta.label_lower,
            verb=Change.Verb.UPDATE,
            after__has_any_keys=["archived", "linked_to"],
        )
        .order_by("-pk")
    )
