"""Which projects need attention, for the project list and the API."""

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.actions.models import Action
from apps.actions.plan import hazards_in
from apps.actions.selectors import overdue
from apps.projects.access import Actor, revealed_projects
from apps.projects.models import Project
from apps.reminders.occasions import RENEWAL_NOTICE


def expiring(projects: QuerySet[Project]) -> QuerySet[Project]:
    """Those that have run out, or soon will."""
    return projects.filter(valid_until__lte=timezone.localdate() + RENEWAL_NOTICE)


def needs_attention(user: Actor, projects: QuerySet[Project]) -> Q:
    """A risk is "act now" or needs a decision, an action is overdue, or renewal is due.

    The risks of a project that is blind to this user do not count, or the list would tell of them.
    """
    revealed = revealed_projects(user).filter(pk__in=projects.values("pk"))
    at_risk = [
        project.pk
        for project, hazards in hazards_in(revealed).items()
        if any(hazard.is_urgent or hazard.needs_decision for hazard in hazards)
    ]
    late = overdue(Action.objects.filter(failure_mode__project__in=projects)).order_by()
    return (
        Q(pk__in=at_risk)
        | Q(pk__in=late.values("failure_mode__project"))
        | Q(pk__in=expiring(projects).values("pk"))
    )
