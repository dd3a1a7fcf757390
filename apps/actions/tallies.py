"""Counts of hazards for lists of many projects, which cannot afford to read every result."""

from collections import defaultdict
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from apps.actions.hazards import CONCERNS, Hazard, of_concern
from apps.actions.models import Acceptance, Tally
from apps.actions.plan import hazards_in
from apps.core import bulk, disk
from apps.projects.models import Project
from apps.results.recalculation import EDITION

LEADING = 3
ONE_DAY = timedelta(days=1)


def tallies_of(projects: QuerySet[Project]) -> QuerySet[Tally]:
    """As of now. Projects with an open round are absent; the caller checks all other access."""
    revealed = projects.exclude(stage=Project.Stage.RATING)
    with disk.refreshing():
        recount(revealed)
    return Tally.objects.filter(project__in=revealed).defer("later")


def recount(projects: QuerySet[Project]) -> None:
    """Those that were edited since their last count. The others only follow the calendar."""
    today = timezone.localdate()
    unedited = Tally.objects.filter(
        version=F("project__version"),
        edited_at=Coalesce("project__last_moment", "project__updated_at"),
        edition=EDITION,
        counted_on__lte=today,
    )
    if (passed := unedited.filter(project__in=projects, holds_until__lt=today)).exists():
        _turn_the_day(passed, today)
    current = unedited.filter(holds_until__gte=today)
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
    accepted = defaultdict(list)
    for one in bulk.read(
        Acceptance.objects.filter(failure_mode__project__in=counted, until__gte=today)
    ):
        accepted[one.failure_mode_id].append(one)
    tallies = []
    for project, hazards in hazards_in(counted).items():
        now, *later = _periods(hazards, accepted, today)
        leading = [hazard.result for hazard in of_concern(hazards)[:LEADING]]
        tallies.append(
            Tally(project=project, leading=leading, later=later, **now, **marks[project.pk])
        )
    fields = [field.name for field in Tally._meta.concrete_fields if not field.primary_key]
    Tally.objects.bulk_create(
        tallies, update_conflicts=True, unique_fields=["project"], update_fields=fields
    )


@transaction.atomic
def _turn_the_day(tallies: QuerySet[Tally], today: date) -> None:
    """Those that were counted far enough ahead take the counts of today's period."""
    rows, fields, day = [], ("holds_until", *CONCERNS), today.isoformat()
    locked = tallies.select_for_update(of=["self"]).order_by("pk")
    for pk, later in locked.values_list("pk", "later"):
        if period := next((each for each in later if each["holds_until"] >= day), None):
            rows.append((day, *(period[name] for name in fields), pk))
    bulk.update(Tally, ("counted_on", *fields), rows)


def _periods(
    hazards: list[Hazard], accepted: dict[int, list[Acceptance]], today: date
) -> list[dict[str, Any]]:
    """The counts from today on, each with its last day, until other hazards might lead."""
    standing = {hazard.failure_mode.pk: hazard for hazard in hazards}
    turning = defaultdict(set)  # by the last day before one of its acceptances begins or ends
    for pk in standing:
        for acceptance in accepted.get(pk, ()):
            turning[acceptance.until].add(pk)
            if acceptance.accepted_on > today:
                turning[acceptance.accepted_on - ONE_DAY].add(pk)
    counts = {name: sum(map(test, hazards)) for name, test in CONCERNS.items()}
    periods = []
    for last_day in sorted(turning.keys() - {date.max}):
        periods.append({"holds_until": last_day.isoformat(), **counts})
        for pk in turning[last_day]:
            before, after = standing[pk], standing[pk].on(last_day + ONE_DAY, accepted[pk])
            if bool(of_concern([before])) != bool(of_concern([after])):
                return periods
            for name, test in CONCERNS.items():
                counts[name] += test(after) - test(before)
            standing[pk] = after
    return [*periods, {"holds_until": date.max.isoformat(), **counts}]
