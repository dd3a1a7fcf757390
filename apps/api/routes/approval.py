from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.documents import ResultSerializer
from apps.api.endpoints import PROJECT, route
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, page_of, select
from apps.api.routes.history import DifferenceSerializer
from apps.api.serializers import Id, Query, Reply, Row, Strict
from apps.approvals import selectors, services
from apps.approvals.comparison import RevisionComparison
from apps.core import limits
from apps.core.errors import NotFound
from apps.projects.models import Revision, Signature
from apps.results.schema import StudyResult

REVISION = f"{PROJECT}revisions/<int:revision_number>/"
STATES = ["added", "removed", "changed"]


class SignatureSerializer(Row):
    class Meta:
        model = Signature
        fields = ["member", "name", "title", "certificate_number", "signed_at"]


class RevisionSerializer(Row):
    signatures = serializers.SerializerMethodField(help_text="Empty until it is approved.")

    class Meta:
        model = Revision
        fields = ["number", "reason", "note", "opened_at", "approved_at", "imported", "signatures"]

    @extend_schema_field(SignatureSerializer(many=True))
    def get_signatures(self, revision: Revision) -> Any:
        # Those on a draft may have lapsed, which only its standing can tell.
        signatures = revision.signatures.all() if revision.approved_at else []
        return SignatureSerializer(signatures, many=True).data


class ApproverSerializer(Reply):
    member = Id(source="member.pk")
    name = serializers.CharField(source="member.label")
    signed_at = serializers.DateTimeField(source="signature.signed_at", allow_null=True)
    lapsed = serializers.BooleanField(help_text="They signed, but the record has changed since.")


class ReadinessSerializer(Reply):
    code = serializers.CharField()
    message = serializers.CharField()
    blocks = serializers.BooleanField()


class ApprovalSerializer(Reply):
    revision = RevisionSerializer()
    version = serializers.IntegerField(help_text="Of the record's content. Give it to approve.")
    approvers = ApproverSerializer(many=True)
    findings = ReadinessSerializer(many=True)


class ApproveSerializer(Strict):
    version = serializers.IntegerField(
        help_text="From the approval that you read, so that you sign only what you have seen."
    )


class ReopenSerializer(Strict):
    reason = serializers.ChoiceField([reason.value for reason in services.REOPENING_REASONS])
    note = serializers.CharField(allow_blank=True, max_length=limits.TEXT_LENGTH, default="")


class ChangedPartSerializer(Reply):
    title = serializers.CharField()
    state = serializers.ChoiceField(STATES)
    differences = DifferenceSerializer(many=True)


class ChangedFailureModeSerializer(ChangedPartSerializer):
    actions = ChangedPartSerializer(source="parts", many=True)


class RevisionComparisonSerializer(Reply):
    counts = DifferenceSerializer(many=True)
    settings = DifferenceSerializer(many=True)
    team = ChangedPartSerializer(many=True)
    structure = ChangedPartSerializer(many=True)


class RevisionQuery(ListQuery):
    ordering = ordering_by("number")


class SidesQuery(Query):
    old = serializers.IntegerField(min_value=1, help_text="An approved revision's number.")
    new = serializers.IntegerField(
        min_value=1, required=False, help_text="Another. By default the project as it stands."
    )


class SidesListQuery(SidesQuery, ListQuery):
    pass


@operation(reply=ApprovalSerializer)
def get_approval(user: User, project_id: int) -> selectors.Standing:
    """See who has signed the latest revision, and what stands in the way."""
    return selectors.get_standing(user, project_id)


@operation(body=ApproveSerializer, reply=RevisionSerializer)
def approve(user: User, project_id: int, body: dict[str, Any]) -> Revision:
    """Sign the record, as a named approver.

    The last signature freezes the revision and closes the project. Signing twice signs once.
    """
    return services.approve(user, project_id, **body)


@operation()
def withdraw_signature(user: User, project_id: int) -> None:
    """Take back your signature, before the last approver has signed."""
    services.withdraw_signature(user, project_id)


@operation(body=ReopenSerializer, reply=RevisionSerializer, status=201)
def reopen(user: User, project_id: int, body: dict[str, Any]) -> Revision:
    """Reopen a closed project, which starts its next revision."""
    return services.reopen(user, project_id, **body)


@operation(query=RevisionQuery, reply=RevisionSerializer)
def list_revisions(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the revisions, oldest first."""
    return select(selectors.list_revisions(user, project_id), query)


@operation(reply=RevisionSerializer)
def get_revision(user: User, project_id: int, revision_number: int) -> Revision:
    """Read a revision."""
    if found := selectors.list_revisions(user, project_id).filter(number=revision_number).first():
        return found
    raise NotFound


@operation(reply=ResultSerializer)
def get_revision_results(user: User, project_id: int, revision_number: int) -> StudyResult:
    """Read the results as they were approved."""
    return selectors.get_snapshot(user, project_id, revision_number).result


@operation(query=SidesQuery, reply=RevisionComparisonSerializer)
def compare_revisions(user: User, project_id: int, query: dict[str, Any]) -> RevisionComparison:
    """Compare the counts, settings, teams and structures of two revisions."""
    return selectors.compare(user, project_id, query["old"], query.get("new"))


@operation(query=SidesListQuery, reply=ChangedFailureModeSerializer)
def list_changed_failure_modes(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the failure modes that differ between two revisions."""
    comparison = selectors.compare(user, project_id, query["old"], query.get("new"))
    page = page_of(comparison.changed_rows, query)
    return page.showing([comparison.failure_mode(*places) for places in page.rows])


urlpatterns = [
    route(f"{PROJECT}approval/", "approval", get=get_approval),
    route(f"{PROJECT}approve/", "approve", post=approve),
    route(f"{PROJECT}withdraw-signature/", "withdraw_signature", post=withdraw_signature),
    route(f"{PROJECT}reopen/", "reopen", post=reopen),
    route(f"{PROJECT}revisions/", "revisions", get=list_revisions),
    route(REVISION, "revision", get=get_revision),
    route(f"{REVISION}results/", "revision_results", get=get_revision_results),
    route(f"{PROJECT}revision-comparison/", "revision_comparison", get=compare_revisions),
    route(
        f"{PROJECT}revision-comparison/failure-modes/",
        "changed_failure_modes",
        get=list_changed_failure_modes,
    ),
]
