"""Reading actions and accepted risks. None of this holds a rating, so it is never blind.

Functions that take a project or a queryset leave the access check to their caller.
"""

from dataclasses import dataclass
from datetime import date, timedelta

from django.db.models import QuerySet
from django.utils import timezone

from apps.actions.models import Acceptance, Action, ActionDocument
from apps.actions.models.groups import once
from apps.actions.models.queries import acceptances_of, actions_of
from apps.projects.access import Actor, access_to, find, visible_projects

DUE_SOON = timedelta(days=7)


def list_actions(user: Actor, project_id: int) -> QuerySet[Action]:
    return actions_of(access_to(user, project_id).project)


def get_action(user: Actor, project_id: int, action_id: int) -> Action:
    return find(list_actions(user, project_id), action_id)


def get_document(user: Actor, project_id: int, action_id: int, document_id: int) -> ActionDocument:
    return find(get_action(user, project_id, action_id).documents.all(), document_id)


def list_acceptances(user: Actor, project_id: int) -> QuerySet[Acceptance]:
    return acceptances_of(access_to(user, project_id).project)


def visible_actions(user: Actor) -> QuerySet[Action]:
    """Across the user's projects, leaving out the archived ones."""
    projects = visible_projects(user).filter(archived=False)
    return Action.objects.filter(failure_mode__project__in=projects).select_related(
        "failure_mode__project", "owner"
    )


def owned_actions(user: Actor) -> QuerySet[Action]:
    return visible_actions(user).filter(owner__user=user.pk)


def overdue(actions: QuerySet[Action], today: date | None = None) -> QuerySet[Action]:
    return once(overdue_rows(actions, today))


def overdue_rows(actions: QuerySet[Action], today: date | None = None) -> QuerySet[Action]:
    """An action comes once for each failure mode that it covers."""
    today = today or timezone.localdate()
    return actions.filter(status__in=Action.UNFINISHED, due_on__lt=today).order_by("due_on", "pk")


def due_soon(actions: QuerySet[Action], today: date | None = None) -> QuerySet[Action]:
    today = today or timezone.localdate()
    week = (today, today + DUE_SOON)
    unfinished = once(actions).filter(status__in=Action.UNFINISHED)
    return unfinished.filter(due_on__range=week).order_by("due_on", "pk")


def checks_due(actions: QuerySet[Action], today: date | None = None) -> QuerySet[Action]:
    """Checks that are late or fall within the week."""
    horizon = (today or timezone.localdate()) + DUE_SOON
    live = once(actions).exclude(status=Action.Status.DROPPED)
    return live.filter(next_check_on__lte=horizon).order_by("next_check_on", "pk")


@dataclass(frozen=True)
class LinkGap:
    """An owner without an account cannot open their action on the day that it needs them."""

    link_ends_on: date | None
    """None if they have no link that works."""
    days_needed: int


def link_gap(action: Action) -> LinkGap | None:
    owner, today = action.owner, timezone.localdate()
    if owner is None or owner.has_account or action.is_dropped:
        return None
    if action.is_finished and action.next_check_on is None:
        return None
    days = [action.next_check_on] if action.is_finished else [action.due_on, action.next_check_on]
    needed_on = max([today, *filter(None, days)])
    link = owner.invitations.live().first()
    ends_on = timezone.localdate(link.expires_at) if link else None
    # A link ends at the hour at which it was made, so its last day is not a whole one.
    if ends_on and ends_on > needed_on:
        return None
    return LinkGap(ends_on, (needed_on - today).days)
