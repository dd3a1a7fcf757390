"""The actions that wait for one person, across their projects."""

from django.db.models import F, QuerySet, TextChoices
from django.utils.translation import gettext_lazy as _

from apps.actions import selectors
from apps.actions.models import Action
from apps.actions.models.groups import once
from apps.projects.access import Actor, reachable_members
from apps.projects.models import Member


class Group(TextChoices):
    OVERDUE = "overdue", _("Overdue")
    DUE_SOON = "due_soon", _("Due within a week")
    CHECK = "check", _("Checks to make")
    LATER = "later", _("Later")
    OVERDUE_IN_TEAM = "overdue_in_team", _("Overdue in the projects you lead")


def actions_to_follow(user: Actor) -> dict[Group, QuerySet[Action]]:
    """Most pressing first."""
    own = selectors.owned_actions(user)
    overdue, due_soon = selectors.overdue(own), selectors.due_soon(own)
    later = (
        once(own)
        .filter(status__in=Action.UNFINISHED)
        .exclude(pk__in=(overdue | due_soon).values("pk"))
    )
    facilitated = Member.objects.filter(user=user.pk, role=Member.Role.FACILITATOR)
    led = selectors.visible_actions(user).filter(
        failure_mode__project__in=facilitated.values("project")
    )
    return {
        Group.OVERDUE: overdue,
        Group.DUE_SOON: due_soon,
        Group.CHECK: selectors.checks_due(own | led.exclude(owner__in=reachable_members())),
        Group.LATER: later.order_by(F("due_on").asc(nulls_last=True), "pk"),
        Group.OVERDUE_IN_TEAM: selectors.overdue(led.exclude(pk__in=own.values("pk"))),
    }
