"""Keeping the inboxes in step with the projects."""

from django.utils import timezone

from apps.projects.access import Actor, visible_projects
from apps.projects.models import Project
from apps.reminders.models import Reminder
from apps.reminders.occasions import Occasions
from apps.reminders.selectors import list_reminders

BATCH = 500


def refresh_reminders(user: Actor | None = None, *, project_id: int | None = None) -> None:
    """Add what is new and remove what no longer applies: for a person, a project or everyone."""
    stored = Reminder.objects.filter(user=user.pk) if user else Reminder.objects.all()
    projects = visible_projects(user) if user else Project.objects.all()
    if project_id is not None:
        stored, projects = stored.filter(project=project_id), projects.filter(pk=project_id)
    # Read before the projects, so that a reminder which another worker adds meanwhile stays.
    known = {(owner, key): pk for pk, owner, key in stored.values_list("pk", "user", "key")}
    wanted = {
        (reminder.user_id, reminder.key): reminder
        for reminder in Occasions(projects, timezone.localdate()).reminders()
        if user is None or reminder.user_id == user.pk
    }
    new = [reminder for identity, reminder in wanted.items() if identity not in known]
    Reminder.objects.bulk_create(new, ignore_conflicts=True, batch_size=BATCH)
    stale = [pk for identity, pk in known.items() if identity not in wanted]
    for start in range(0, len(stale), BATCH):
        Reminder.objects.filter(pk__in=stale[start : start + BATCH]).delete()


def mark_read(user: Actor, up_to_id: int) -> None:
    """`up_to_id` is the newest reminder that the person was shown."""
    list_reminders(user).filter(pk__lte=up_to_id).update(is_read=True)
