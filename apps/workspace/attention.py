"""Which projects need attention, for the project list and the API."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.actions.models import Action, LinkedIncident
from apps.actions.selectors import overdue
from apps.actions.tallies import tallies_of
from apps.projects.access import Actor, revealed_projects
from apps.projects.models import Project
from apps.reminders.occasions import RENEWAL_NOTICE


def expiring(projects: QuerySet[Project]) -> QuerySet[Project]:
    """Those that have run out, or soon will."""
    return projects.filter(valid_until__lte=timezone.localdate() + RENEWAL_NOTICE)


def needs_attention(user: Actor, projects: QuerySet[Project]) -> Q:
    """A risk is "act now" or needs a decision or review, an action is overdue, or renewal is due.

    The risks of a project that is blind to this user do not count, or the list would tell of them.
    """
    revealed = revealed_projects(user).filter(pk__in=projects.values("pk"))
    at_risk = tallies_of(revealed).filter(Q(act_now__gt=0) | Q(undecided__gt=0))
    late = overdue(Action.objects.filter(failure_mode__project__in=projects)).order_by()
    to_review = LinkedIncident.objects.awaiting_review().filter(failure_mode__project__in=projects)
    return (
        Q(pk__in=at_risk.values("pk"))
        | Q(pk__in=late.values("failure_mode__project"))
        | Q(pk__in=to_review.values("failure_mode__project"))
        | Q(pk__in=expiring(projects).values("pk"))
    )
