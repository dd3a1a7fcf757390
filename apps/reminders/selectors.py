from django.db.models import Q, QuerySet

from apps.incidents.models import Incident
from apps.incidents.selectors import reviewers
from apps.projects.access import Actor, visible_projects
from apps.reminders.models import Reminder


def list_reminders(user: Actor) -> QuerySet[Reminder]:
    """Most pressing first. Someone who has left a team or a workplace sees nothing more of it."""
    reviewed = reviewers().filter(user=user.pk).values("workplace")
    reports = Incident.objects.filter(workplace__in=reviewed)
    is_visible = Q(project__in=visible_projects(user)) | Q(incident__in=reports)
    return Reminder.objects.filter(is_visible, user=user.pk).select_related(
        "project", "failure_mode", "action", "incident__workplace"
    )
