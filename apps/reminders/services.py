"""Keeping the inboxes in step with the projects."""

from collections import defaultdict
from datetime import date
from hashlib import sha256

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.projects.access import Actor, reachable_members, visible_projects
from apps.projects.models import Project
from apps.reminders.models import Reminder, ReminderBasis
from apps.reminders.occasions import Occasions
from apps.reminders.selectors import list_reminders
from apps.results.recalculation import EDITION

BATCH = 500


def refresh_reminders(user: Actor | None = None, *, project_id: int | None = None) -> None:
    """Add what is new and remove what no longer applies: for a person, a project or everyone.

    A person is waiting, so of their projects only those are gone through whose basis has changed.
    """
    today = timezone.localdate()
    projects = visible_projects(user) if user else Project.objects.all()
    if project_id is not None:
        projects = projects.filter(pk=project_id)
    # Read first, so that an edit during the work leaves the basis behind.
    noted, bases = _noted_bases(projects), _bases(projects, today)
    changed = {pk: basis for pk, basis in bases.items() if basis != noted.get(pk)}
    if user:
        if not changed:
            return
        projects = Project.objects.filter(pk__in=list(changed))
    _bring_in_step(projects, today)
    if changed:
        _note(changed, noted)


def mark_read(user: Actor, up_to_id: int) -> None:
    """`up_to_id` is the newest reminder that the person was shown."""
    list_reminders(user).filter(pk__lte=up_to_id, is_read=False).update(is_read=True)


def _bring_in_step(projects: QuerySet[Project], today: date) -> None:
    # Read before the projects, so that a reminder which another worker adds meanwhile stays.
    stored = Reminder.objects.filter(project__in=projects).order_by()
    known = {(owner, key): pk for pk, owner, key in stored.values_list("pk", "user", "key")}
    wanted = {(each.user_id, each.key): each for each in Occasions(projects, today).reminders()}
    new = [reminder for identity, reminder in wanted.items() if identity not in known]
    Reminder.objects.bulk_create(new, ignore_conflicts=True, batch_size=BATCH)
    stale = [pk for identity, pk in known.items() if identity not in wanted]
    for start in range(0, len(stale), BATCH):
        Reminder.objects.filter(pk__in=stale[start : start + BATCH]).delete()


def _bases(projects: QuerySet[Project], today: date) -> dict[int, str]:
    """By project: all that its reminders follow from. Links and accounts end with no edit."""
    teams = defaultdict(list)
    members = reachable_members().filter(project__in=projects).order_by()
    for project, *seat in members.values_list("project", "pk", "user"):
        teams[project].append(seat)
    rows = projects.order_by().values_list("pk", "version", "last_moment", "updated_at", "stage")
    return {
        pk: sha256(repr((today, EDITION, edit, sorted(teams[pk]))).encode()).hexdigest()
        for pk, *edit in rows
    }


def _noted_bases(projects: QuerySet[Project]) -> dict[int, str]:
    return dict(ReminderBasis.objects.filter(project__in=projects).values_list("pk", "digest"))


@transaction.atomic
def _note(bases: dict[int, str], before: dict[int, str]) -> None:
    """Where another worker has noted some other basis meanwhile, neither can be trusted."""
    now = _noted_bases(Project.objects.filter(pk__in=list(bases)))
    rows = [
        ReminderBasis(pk=pk, digest=basis if now.get(pk) in (before.get(pk), basis) else "")
        for pk, basis in sorted(bases.items())
    ]
    ReminderBasis.objects.bulk_create(
        rows, update_conflicts=True, unique_fields=["project"], update_fields=["digest"]
    )
