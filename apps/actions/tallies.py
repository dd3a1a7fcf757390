"""Counts of hazards for lists of many projects, which cannot afford to read every result."""

from datetime import date, timedelta

from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from apps.actions.hazards import CONCERNS, of_concern
from apps.actions.models import Acceptance, Tally
from apps.actions.plan import hazards_in
from apps.core import disk
from apps.projects.models import Project
from apps.results.recalculation import EDITION

LEADING = 3


def tallies_of(projects: QuerySet[Project]) -> QuerySet[Tally]:
    """As of now. Projects with an open round are absent; the caller checks all other access."""
    revealed = projects.exclude(stage=Project.Stage.RATING)
    with disk.refreshing():
        recount(revealed)
    return Tally.objects.filter(project__in=revealed)


def recount(projects: QuerySet[Project]) -> None:
    """Those that were edited, or in which an acceptance began or ended, since their last count."""
    today = timezone.localdate()
    current = Tally.objects.filter(
        version=F("project__version"),
        edited_at=Coalesce("project__last_moment", "project__updated_at"),
        edition=EDITION,
        counted_on__lte=today,
        holds_until__gte=today,
    )
    outdated = projects.exclude(stage=Project.Stage.RATING).exclude(pk__in=current.values("pk"))
    # Read before the hazards, so that an edit in between leaves the tally outdated.
    marks = {
        pk: {"version": version, "edited_at": edited_at, "edition": EDITION, "counted_on": today}
        for pk, version, edited_at in outdated.values_list(
            "pk", "version", Coalesce("last_moment", "updated_at")
        )
    }
    if not marks:
        return
    counted = Project.objects.filter(pk__in=list(marks))
    last_days = _last_days_unchanged(counted, today)
    tallies = [
        Tally(
            project=project,
            leading=[hazard.result for hazard in of_concern(hazards)[:LEADING]],
            holds_until=last_days.get(project.pk, date.max),
            **{name: sum(map(test, hazards)) for name, test in CONCERNS.items()},
            **marks[project.pk],
        )
        for project, hazards in hazards_in(counted).items()
    ]
    fields = [field.name for field in Tally._meta.concrete_fields if not field.primary_key]
    Tally.objects.bulk_create(
        tallies, update_conflicts=True, unique_fields=["project"], update_fields=fields
    )


def _last_days_unchanged(projects: QuerySet[Project], today: date) -> dict[int, date]:
    """By project: the last day on which the same acceptances are within their dates."""
    found: dict[int, date] = {}
    acceptances = Acceptance.objects.filter(failure_mode__project__in=projects, until__gte=today)
    for pk, first, last in acceptances.values_list("failure_mode__project", "accepted_on", "until"):
        day = last if first <= today else first - timedelta(days=1)
        found[pk] = min(day, found.get(pk, day))
    return found
