"""Keeping the inboxes in step with the projects."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from datetime import date, timedelta
from hashlib import sha256
from typing import NamedTuple

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from apps.core import bulk
from apps.core.collector import collector_paused
from apps.projects.access import Actor, reachable_members, visible_projects
from apps.projects.models import Project
from apps.reminders.ahead import DAYS_AHEAD, Ahead, changes_between, look_ahead
from apps.reminders.models import Reminder, ReminderBasis
from apps.reminders.occasions import Identity, Occasions, Wanted, reminders_for
from apps.reminders.reviews import refresh_review_reminders
from apps.reminders.selectors import list_reminders
from apps.results.recalculation import EDITION


class _Basis(NamedTuple):
    digest: str = ""
    day: date | None = None
    last_day: date | None = None

    def reaches(self, digest: str, today: date) -> bool:
        is_within = self.day and self.last_day and self.day <= today <= self.last_day
        return self.digest == digest and bool(is_within)


def refresh_reminders(user: Actor | None = None, *, project_id: int | None = None) -> None:
    """Add what is new and remove what no longer applies: for a person, a project or everyone.

    A person is waiting, so of their projects only those are gone through whose basis has changed.
    """
    today = timezone.localdate()
    projects = visible_projects(user) if user else Project.objects.all()
    if project_id is not None:
        projects = projects.filter(pk=project_id)
    else:
        refresh_review_reminders(user)
    # Read first, so that an edit during the work leaves the basis behind.
    noted, digests = _noted_bases(projects), _digests(projects)
    if user:
        unchanged = {pk for pk, digest in digests.items() if noted[pk].reaches(digest, today)}
        if behind := {pk: noted[pk] for pk in unchanged if noted[pk].day != today}:
            _turn_the_day(behind, today)
        digests = {pk: digest for pk, digest in digests.items() if pk not in unchanged}
        projects = Project.objects.filter(pk__in=list(digests))
    if digests:
        _work_out(projects, digests, noted, today)


def mark_read(user: Actor, up_to_id: int) -> None:
    """`up_to_id` is the newest reminder that the person was shown."""
    list_reminders(user).filter(pk__lte=up_to_id, is_read=False).update(is_read=True)


@collector_paused()
@transaction.atomic
def _turn_the_day(bases: dict[int, _Basis], today: date) -> None:
    """Passes over a project that another worker has dealt with meanwhile."""
    locked = ReminderBasis.objects.filter(pk__in=list(bases)).select_for_update().order_by("pk")
    kept = {
        pk: (basis[1], ahead)
        for pk, ahead, *basis in locked.values_list("pk", "ahead", *_Basis._fields)
        if _Basis(*basis) == bases[pk]
    }
    _store(*changes_between(kept.values(), today))
    ReminderBasis.objects.filter(pk__in=list(kept)).update(day=today)


@collector_paused()
def _work_out(
    projects: QuerySet[Project], digests: dict[int, str], noted: dict[int, _Basis], today: date
) -> None:
    # Read before the projects, so that a reminder which another worker adds meanwhile stays.
    known = set(Reminder.objects.filter(project__in=projects).order_by().values_list("user", "key"))
    last_day = today + timedelta(days=DAYS_AHEAD)
    occasions = Occasions(projects, last_day)
    wanted = reminders_for([*occasions.steady(), *occasions.dated(today)], today)
    new = [reminder for identity, reminder in wanted.items() if identity not in known]
    _store(new, known - wanted.keys())
    bases = {pk: _Basis(digest, today, last_day) for pk, digest in digests.items()}
    if _noted_bases(projects) != bases:
        _note(bases, noted, look_ahead(occasions, today))


def _store(new: Sequence[Wanted], stale: Collection[Identity]) -> None:
    if not new and not stale:
        return
    now = connection.ops.adapt_datetimefield_value(timezone.now())
    with transaction.atomic():
        bulk.delete(Reminder, ("user", "key"), sorted(stale))
        rows = [(*reminder, now, False) for reminder in new]
        bulk.insert_missing(Reminder, (*Wanted._fields, "created_at", "is_read"), rows)


def _digests(projects: QuerySet[Project]) -> dict[int, str]:
    """By project: all but the day that its reminders follow from. Access ends with no edit."""
    teams = defaultdict(list)
    members = reachable_members().filter(project__in=projects).order_by()
    for project, *seat in members.values_list("project", "pk", "user"):
        teams[project].append(seat)
    rows = projects.order_by().values_list("pk", "version", "last_moment", "updated_at", "stage")
    return {
        pk: sha256(repr((EDITION, edit, sorted(teams[pk]))).encode()).hexdigest()
        for pk, *edit in rows
    }


def _noted_bases(projects: QuerySet[Project]) -> dict[int, _Basis]:
    rows = ReminderBasis.objects.filter(project__in=projects).values_list("pk", *_Basis._fields)
    return defaultdict(_Basis, {pk: _Basis(*basis) for pk, *basis in rows})


@transaction.atomic
def _note(bases: dict[int, _Basis], before: dict[int, _Basis], ahead: dict[int, Ahead]) -> None:
    """Where another worker has noted some other basis meanwhile, neither can be trusted."""
    now = _noted_bases(Project.objects.filter(pk__in=list(bases)))
    rows = [
        ReminderBasis(pk=pk, ahead=ahead[pk], **basis._asdict())
        if now[pk] == before[pk] or now[pk]._replace(last_day=basis.last_day) == basis
        else ReminderBasis(pk=pk)
        for pk, basis in sorted(bases.items())
        if now[pk] != basis
    ]
    ReminderBasis.objects.bulk_create(
        rows,
        update_conflicts=True,
        unique_fields=["project"],
        update_fields=[*_Basis._fields, "ahead"],
    )
