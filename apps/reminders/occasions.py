"""What people should be reminded of, day by day, while the projects stay as they stand."""

from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import NamedTuple, cast

from django.db.models import QuerySet

from apps.actions.occasions import FollowUpOccasions, Occasion
from apps.approvals.selectors import draft_signatures
from apps.projects.models import Project
from apps.reminders.models import Reminder

RENEWAL_NOTICE = timedelta(days=60)
DAYS_BETWEEN_REPEATS = 7


class Wanted(NamedTuple):
    """A reminder's fields, as both the database and JSON take them."""

    user: int
    key: str
    project: int
    kind: int
    day: str | None
    failure_mode: int | None
    action: int | None


Identity = tuple[int, str]
"""A reminder's user and key."""


def reminders_for(occasions: Iterable[Occasion], today: date) -> dict[Identity, Wanted]:
    found = {}
    for each in occasions:
        day = each.day.isoformat() if each.day else None
        key = f"{each.kind}:{each.subject_id}:{day}"
        if each.day and each.kind in ("OVERDUE", "CHECK_OVERDUE"):
            key += f":{((today - each.day).days - 1) // DAYS_BETWEEN_REPEATS}"
        about = (Reminder.Kind[each.kind].value, day, each.failure_mode_id, each.action_id)
        for member in each.people:
            user = cast(int, member.user_id)
            found[user, key] = Wanted(user, key, member.project_id, *about)
    return found


class Occasions(FollowUpOccasions):
    """Adds renewals and approvals."""

    def __init__(self, projects: QuerySet[Project], last_day: date) -> None:
        super().__init__(projects, last_day)
        expiring = self.projects.filter(valid_until__lte=last_day + RENEWAL_NOTICE)
        self._expiring = list(expiring.values_list("pk", "valid_until"))

    def steady(self) -> Iterator[Occasion]:
        yield from super().steady()
        yield from self._approvals()

    def dated(self, day: date) -> Iterator[Occasion]:
        yield from super().dated(day)
        yield from self._renewals(day)

    def _renewals(self, today: date) -> Iterator[Occasion]:
        for pk, until in self._expiring:
            if until and until <= today + RENEWAL_NOTICE:
                kind = "RENEWAL_OVERDUE" if until < today else "RENEWAL"
                people = self.facilitators(pk) | {one for one in self.teams[pk] if one.approver}
                yield Occasion(people, kind, until, pk)

    def _approvals(self) -> Iterator[Occasion]:
        unsigned = self.projects.exclude(stage=Project.Stage.CLOSED)
        signed = dict(
            draft_signatures()
            .filter(member__project__in=unsigned)
            .values_list("member", "is_valid")
        )
        for pk in unsigned.values_list("pk", flat=True):
            for member in self.teams[pk]:
                if member.approver and not signed.get(member.pk):
                    kind = "APPROVAL_LAPSED" if member.pk in signed else "APPROVE"
                    yield Occasion([member], kind, None, pk)
