from collections.abc import Mapping
from itertools import count
from typing import Any

from django.utils.translation import gettext as _

from apps.accounts.models import User
from apps.core import limits
from apps.core.errors import Conflict, Invalid
from apps.library import selectors as library
from apps.library.models import Profile
from apps.projects.access import Actor, find
from apps.projects.anonymity import keeping_weights
from apps.projects.checks import check_text, number_between, only_known, tidy
from apps.projects.editing import Edit, editing
from apps.projects.models import Comment, Member, Project
from apps.projects.rated import has_ratings
from apps.projects.services.competence import count_recorded_test
from apps.projects.services.reuse import create_from_profile
from apps.projects.services.seats import hand_over, revoke_links
from apps.projects.signals import rater_left

FIELDS = ("key", "name", "role", "rates", "approver", "title", "certificate_number", "weight")
WEIGHTING_BASES = ("equal", "competence", "direct")


def add_member(
    user: Actor,
    project_id: int,
    *,
    username: str = "",
    profile_id: int | None = None,
    **values: Any,
) -> Member:
    """With `username`, that account gets the seat. A closed project still takes non-raters.

    What the library knows of the person, by account or by `profile_id`, is copied.
    """
    values = _checked(values)
    only_watches = not values.get("rates", True) and not values.get("approver")
    with (
        editing(user, project_id, rescore=not only_watches, when_closed=only_watches) as edit,
        keeping_weights(edit, team_changes=True),
    ):
        project = edit.project
        keys = set(project.members.values_list("key", flat=True))
        if len(keys) >= limits.MEMBERS:
            raise Invalid(_("A team has at most %(limit)d people.") % {"limit": limits.MEMBERS})
        member = Member(project=project, **values)
        profile = _profile(profile_id)
        if profile and profile.user and not profile.user.is_guest and not username:
            username = profile.user.username
        if username:
            member.user = _account(project, username)
            profile = profile or library.profile_of(member.user_id)
        member.name = member.name or str(profile or member.user or "")
        if not member.name:
            raise Invalid(_("Enter the person's name."), place="name")
        member.key = member.key or next(f"M{n}" for n in count(1) if f"M{n}" not in keys)
        _check_role(member)
        return create_from_profile(edit, member, profile)


def update_member(user: Actor, project_id: int, member_id: int, **values: Any) -> Member:
    """Once a project is closed, only roles can change."""
    values = _checked(values)
    with (
        editing(user, project_id, when_closed=True, rescore=False) as edit,
        keeping_weights(edit, team_changes="weight" not in values),
    ):
        member = find(edit.project.members.all(), member_id)
        changed = {name for name, value in values.items() if getattr(member, name) != value}
        if changed - {"role"}:
            edit.require_open()
            edit.rescore = True
        if member.rates and not values.get("rates", True) and has_ratings(member=member):
            message = _(
                "%(name)s has rated, and those ratings keep counting. End their access instead."
            )
            raise Conflict(message % {"name": member}, place="rates")
        if "role" in changed:
            _keep_a_facilitator(member, place="role")
        edit.update(member, **values)
        if "role" in changed:
            _check_role(member)
        if "rates" in changed:
            rater_left.send(Member, edit=edit)
        return member


def link_account(user: Actor, project_id: int, member_id: int, username: str) -> Member:
    """Give the seat, with its ratings, to an account."""
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        member = find(edit.project.members.all(), member_id)
        if member.user is None or member.user.username != tidy(username):
            account = _account(edit.project, username)
            revoke_links(edit, member)
            hand_over(edit, member, account)
            count_recorded_test(edit, member)
        return member


def end_access(user: Actor, project_id: int, member_id: int) -> Member:
    """The person can no longer open the project. Their seat and ratings stay."""
    with editing(user, project_id, rescore=False, when_closed=True) as edit:
        member = find(edit.project.members.all(), member_id)
        _keep_a_facilitator(member)
        revoke_links(edit, member)
        if member.user:
            hand_over(edit, member, None)
        rater_left.send(Member, edit=edit)
        return member


def remove_member(user: Actor, project_id: int, member_id: int) -> None:
    with editing(user, project_id) as edit, keeping_weights(edit, team_changes=True):
        member = find(edit.project.members.all(), member_id)
        _keep_a_facilitator(member)
        if has_ratings(member=member):
            message = _(
                "%(name)s has rated, and those ratings keep counting. End their access instead."
            )
            raise Conflict(message % {"name": member})
        revoke_links(edit, member)
        _leave_name_behind(edit, member)
        edit.delete(member)
        User.objects.filter(pk=member.former_guest_id or 0).delete()
        rater_left.send(Member, edit=edit)


def set_weighting(
    user: Actor, project_id: int, basis: str, weights: Mapping[int, float | None] | None = None
) -> None:
    """`basis` is "equal", "competence" or "direct", which needs a weight for each rater's id."""
    with editing(user, project_id) as edit, keeping_weights(edit):
        if basis not in WEIGHTING_BASES:
            raise Invalid(_("Choose equal, competence or direct weights."), place="basis")
        if basis == "direct":
            raters = list(edit.project.members.filter(rates=True))
            for member in raters:
                place = f"weights.{member.pk}"
                weight = (weights or {}).get(member.pk)
                edit.update(member, weight=number_between(weight, 0, limits.WEIGHT, place=place))
            if not any(member.weight for member in raters):
                raise Invalid(_("At least one weight must be above 0."))
        weighting = Project.MemberWeighting.AUTO if basis == "direct" else basis
        edit.update(edit.project, member_weighting=weighting)


def _leave_name_behind(edit: Edit, member: Member) -> None:
    """On their actions and comments, also those of deleted failure modes, which can come back."""
    name = member.label[: limits.NAME_LENGTH]
    for action in member.owned_actions.model._base_manager.filter(owner=member):
        edit.update(action, constraints=False, owner=None, owner_name=name)
    Comment.objects.filter(author=member, author_name__in=["", member.name]).update(
        author_name=name
    )


def _checked(values: dict[str, Any]) -> dict[str, Any]:
    only_known(values, FIELDS)
    values = {name: tidy(value) for name, value in values.items()}
    if values.get("role") == Member.Role.VIEWER:
        values.setdefault("rates", False)
    return values


def account_named(username: str) -> User:
    """By the exact username only, so that nobody can browse the accounts."""
    check_text(username, limits.NAME_LENGTH, place="username")
    account = User.objects.filter(username=tidy(username), is_guest=False, is_active=True).first()
    if account is None:
        message = _("No account has this username. An administrator can make one.")
        raise Invalid(message, place="username")
    return account


def _account(project: Project, username: str) -> User:
    account = account_named(username)
    if project.members.filter(user=account).exists():
        raise Invalid(_("This account is already in the team."), place="username")
    return account


def _profile(profile_id: int | None) -> Profile | None:
    if profile_id is None:
        return None
    if profile := Profile.objects.filter(pk=profile_id).first():
        return profile
    raise Invalid(_("The library has no such person."), place="profile_id")


def _check_role(member: Member) -> None:
    if member.role == Member.Role.FACILITATOR and not member.has_account:
        raise Invalid(_("A facilitator needs an account."), place="role")


def _keep_a_facilitator(leaving: Member, *, place: str = "") -> None:
    facilitators = Member.objects.filter(
        project=leaving.project_id,
        role=Member.Role.FACILITATOR,
        user__is_active=True,
        user__is_guest=False,
    )
    if list(facilitators) == [leaving]:
        message = _("A project needs a facilitator. Make someone else one first.")
        raise Conflict(message, place=place)
