from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.accounts.models import User
from apps.api.endpoints import PROJECT, route
from apps.api.errors import from_body
from apps.api.operations import operation
from apps.api.paging import ListQuery, Page, ordering_by, page_of, search_words, select
from apps.api.serializers import Id, Reply, Row, Strict, numbers
from apps.core import limits
from apps.core.errors import Invalid, NotFound
from apps.core.web import absolute_url
from apps.projects.access import access_to, find
from apps.projects.checks import only_known
from apps.projects.competence import needs_retraining
from apps.projects.models import Invitation, Member
from apps.projects.selectors import team
from apps.projects.services import competence, invitations, members

MEMBER = f"{PROJECT}members/<int:member_id>/"


class MemberSerializer(Row):
    has_account = serializers.BooleanField(read_only=True)
    label = serializers.CharField(  # type: ignore[assignment]
        read_only=True, help_text="The name, with a job title or key if two members share it."
    )

    class Meta:
        model = Member
        fields = ["id", *members.FIELDS, "has_account", "label"]
        extra_kwargs = {"key": {"help_text": "The member's id in study files and results."}}


class NewMemberSerializer(Row):
    username = serializers.CharField(required=False, help_text="The account that gets the seat.")
    profile = Id(source="profile_id", required=False, help_text="A person in the library.")

    class Meta:
        model = Member
        fields = [*members.FIELDS, "username", "profile"]
        extra_kwargs = {"key": {"required": False}, "name": {"required": False}}


class AccountLinkSerializer(Strict):
    username = serializers.CharField(max_length=limits.NAME_LENGTH)


class CompetenceSerializer(Strict):
    answers = numbers(
        source="competence_answers",
        required=False,
        help_text="By criterion: years of experience, the test score, and otherwise 1 to 5.",
    )
    scores = numbers(source="competence", required=False, help_text="By criterion, 1 to 5.")
    needs_retraining = serializers.SerializerMethodField()

    def get_needs_retraining(self, member: Member) -> bool:
        return needs_retraining(member)


class WeightingSerializer(Strict):
    basis = serializers.ChoiceField(members.WEIGHTING_BASES)
    weights = numbers(required=False, help_text="Direct weights, by the member's id.")
    shares = numbers(read_only=True, help_text="Of the team's vote, by the member's id.")
    criterion_weights = numbers(read_only=True)


class PreparationSerializer(Reply):
    member = Id(source="member.pk")
    has_joined = serializers.BooleanField(help_text="Has an account, or has opened their link.")
    has_competence = serializers.BooleanField()
    compared_factors = serializers.BooleanField()
    compared_actions = serializers.BooleanField()
    compared_shortlist = serializers.BooleanField()


class InvitationSerializer(Row):
    class Meta:
        model = Invitation
        fields = ["id", "member", "created_at", "expires_at", "used_at", "revoked_at"]


class NewInvitationSerializer(Strict):
    member = Id()
    days = serializers.IntegerField(default=invitations.DEFAULT_DAYS)


class IssuedInvitationSerializer(Reply):
    id = Id(source="invitation.pk")
    member = Id(source="invitation.member_id")
    expires_at = serializers.DateTimeField(source="invitation.expires_at")
    url = serializers.SerializerMethodField(help_text="Shown only now.")

    def get_url(self, link: invitations.IssuedLink) -> str:
        return absolute_url(link.path, self.context["request"])


class MemberQuery(ListQuery):
    role = serializers.ChoiceField(Member.Role.values, required=False)
    rates = serializers.BooleanField(required=False)
    approver = serializers.BooleanField(required=False)
    search = search_words()
    ordering = ordering_by("id", "key", "name")


class InvitationQuery(ListQuery):
    member = Id(required=False)


@operation(query=MemberQuery, reply=MemberSerializer)
def list_members(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the team."""
    return select(team.members(user, project_id), query, searched=("key", "name", "title"))


@operation(body=NewMemberSerializer, reply=MemberSerializer, status=201)
def add_member(user: User, project_id: int, body: dict[str, Any]) -> Member:
    """Add a member, with or without an account."""
    with from_body(renamed={"profile_id": "profile"}):
        return members.add_member(user, project_id, **body)


@operation(reply=MemberSerializer)
def get_member(user: User, project_id: int, member_id: int) -> Member:
    """Read a member."""
    return find(team.members(user, project_id), member_id)


@operation(reply=MemberSerializer)
def get_my_membership(user: User, project_id: int) -> Member:
    """Read your own seat in the team."""
    if member := access_to(user, project_id).member:
        return member
    raise NotFound


@operation(body=MemberSerializer)
def update_member(user: User, project_id: int, member_id: int, body: dict[str, Any]) -> None:
    """Change a member."""
    members.update_member(user, project_id, member_id, **body)


@operation()
def remove_member(user: User, project_id: int, member_id: int) -> None:
    """Remove a member who has not rated."""
    members.remove_member(user, project_id, member_id)


@operation(body=AccountLinkSerializer, reply=MemberSerializer)
def link_account(user: User, project_id: int, member_id: int, body: dict[str, Any]) -> Member:
    """Give a member's seat to an account."""
    return members.link_account(user, project_id, member_id, **body)


@operation(reply=MemberSerializer)
def end_access(user: User, project_id: int, member_id: int) -> Member:
    """End a member's access, and keep their ratings."""
    return members.end_access(user, project_id, member_id)


@operation(reply=CompetenceSerializer)
def get_competence(user: User, project_id: int, member_id: int) -> Member:
    """Read a member's competence.

    For that member and the facilitators.
    """
    return team.self_or_facilitated(access_to(user, project_id), member_id)


@operation(body=CompetenceSerializer)
def update_competence(user: User, project_id: int, member_id: int, body: dict[str, Any]) -> None:
    """Answer the competence questions, or set the scores.

    `answers` changes the criteria that it names. `scores`, for facilitators, replaces them all.
    Once rating has begun, any change needs a facilitator. A test taken here beats a typed score.
    """
    if len(body) != 1:
        raise Invalid(_("Give either answers or scores."))
    if "competence" in body:
        with from_body(renamed={"competence": "scores"}):
            competence.set_competence(user, project_id, member_id, body["competence"])
        return
    answers = body["competence_answers"]
    with from_body(renamed={key: f"answers.{key}" for key in answers if key}):
        competence.answer_competence(user, project_id, member_id, answers)


@operation(reply=WeightingSerializer)
def get_weighting(user: User, project_id: int) -> dict[str, Any]:
    """Read what each member's vote weighs, and on what basis."""
    found = team.team(user, project_id)
    return {
        "basis": found.basis,
        "weights": {seat.member.pk: seat.member.weight for seat in found.raters},
        "shares": {seat.member.pk: seat.share for seat in found.raters},
        "criterion_weights": found.criterion_weights,
    }


@operation(body=WeightingSerializer)
def set_weighting(user: User, project_id: int, body: dict[str, Any]) -> None:
    """Weigh the members equally, by competence or directly.

    The reply gives the basis in use: `competence` falls back to `equal` until all have answered.
    """
    weights = body.get("weights", {})
    if body["basis"] != "direct" and any(weight is not None for weight in weights.values()):
        raise Invalid(_("Only the basis “direct” takes weights."), place="weights")
    raters = team.members(user, project_id).filter(rates=True)
    only_known(weights, [str(member.pk) for member in raters], within="weights")
    by_id = {int(pk): weight for pk, weight in weights.items()}
    members.set_weighting(user, project_id, body["basis"], by_id)


@operation(query=ListQuery, reply=PreparationSerializer)
def list_preparation(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """See which raters have joined, and what each has answered before rating."""
    return page_of(team.team(user, project_id).raters, query)


@operation(query=InvitationQuery, reply=InvitationSerializer)
def list_invitations(user: User, project_id: int, query: dict[str, Any]) -> Page:
    """List the personal links that were made, without their secrets."""
    return select(team.invitations(user, project_id), query)


@operation(body=NewInvitationSerializer, reply=IssuedInvitationSerializer, status=201)
def invite_member(user: User, project_id: int, body: dict[str, Any]) -> invitations.IssuedLink:
    """Make a member's personal link.

    It replaces their earlier one, and signs out whoever came in by that.
    """
    with from_body("member"):
        return invitations.invite(user, project_id, body["member"], body["days"])


@operation(reply=InvitationSerializer)
def revoke_invitation(user: User, project_id: int, invitation_id: int) -> Invitation:
    """Revoke a personal link."""
    invitations.revoke_invitation(user, project_id, invitation_id)
    return find(team.invitations(user, project_id), invitation_id)


urlpatterns = [
    route(f"{PROJECT}members/", "members", get=list_members, post=add_member),
    route(f"{PROJECT}members/me/", "my_membership", get=get_my_membership),
    route(MEMBER, "member", get=get_member, patch=update_member, delete=remove_member),
    route(f"{MEMBER}link-account/", "link_account", post=link_account),
    route(f"{MEMBER}end-access/", "end_access", post=end_access),
    route(f"{MEMBER}competence/", "competence", get=get_competence, patch=update_competence),
    route(f"{PROJECT}weighting/", "weighting", get=get_weighting, put=set_weighting),
    route(f"{PROJECT}preparation/", "preparation", get=list_preparation),
    route(f"{PROJECT}invitations/", "invitations", get=list_invitations, post=invite_member),
    route(
        f"{PROJECT}invitations/<int:invitation_id>/revoke/",
        "revoke_invitation",
        post=revoke_invitation,
    ),
]
