from django.db.models import QuerySet

from apps.projects.access import Actor, visible_projects
from apps.reminders.models import Reminder


def list_reminders(user: Actor) -> QuerySet[Reminder]:
    """Most pressing first. Someone who has left a team sees nothing more of it."""
    return Reminder.objects.filter(user=user.pk, project__in=visible_projects(user)).select_related(
        "project", "failure_mode", "action"
    )
