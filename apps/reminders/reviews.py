"""Reminders of reports that nobody has reviewed. They belong to a workplace, not to a project."""

from collections import defaultdict

from apps.incidents.models import Incident
from apps.incidents.selectors import reviewers
from apps.projects.access import Actor
from apps.reminders.models import Reminder

BATCH = 500


def refresh_review_reminders(user: Actor | None = None) -> None:
    """For a person, or for everyone."""
    whose = {"user": user.pk} if user else {}
    # Read first, so that a reminder which another worker adds meanwhile stays.
    stored = Reminder.objects.filter(incident__isnull=False, **whose).order_by()
    known = {
        (owner, incident, day): pk
        for pk, owner, incident, day in stored.values_list("pk", "user", "incident", "day")
    }
    people = defaultdict(set)
    for workplace, owner in reviewers().filter(**whose).values_list("workplace", "user"):
        people[workplace].add(owner)
    new = Incident.objects.filter(workplace__in=list(people)).new().order_by("pk")
    wanted = dict.fromkeys(
        (owner, pk, day)
        for pk, workplace, day in new.values_list("pk", "workplace", "happened_on")
        for owner in people[workplace]
    )
    stale = [pk for identity, pk in known.items() if identity not in wanted]
    for start in range(0, len(stale), BATCH):
        Reminder.objects.filter(pk__in=stale[start : start + BATCH]).delete()
    kind = Reminder.Kind.INCIDENT
    missing = [
        Reminder(user_id=owner, key=f"{kind.name}:{pk}:{day}", kind=kind, day=day, incident_id=pk)
        for owner, pk, day in wanted
        if (owner, pk, day) not in known
    ]
    Reminder.objects.bulk_create(missing, ignore_conflicts=True, batch_size=BATCH)
