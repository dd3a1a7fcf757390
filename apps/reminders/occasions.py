"""What people should be reminded of today, worked out from the projects as they stand."""

from collections.abc import Iterator
from datetime import timedelta
from typing import cast

from apps.actions.occasions import FollowUpOccasions, Occasion
from apps.approvals.selectors import draft_signatures
from apps.projects.models import Project
from apps.reminders.models import Reminder

RENEWAL_NOTICE = timedelta(days=60)
DAYS_BETWEEN_REPEATS = 7


class Occasions(FollowUpOccasions):
    """Adds renewals and approvals."""

    def reminders(self) -> Iterator[Reminder]:
        """Unsaved."""
        for each in (*self, *self._renewals(), *self._approvals()):
            key = f"{each.kind}:{each.subject_id}:{each.day}"
            if each.day and each.kind in ("OVERDUE", "CHECK_OVERDUE"):
                key += f":{((self.today - each.day).days - 1) // DAYS_BETWEEN_REPEATS}"
            for member in each.people:
                yield Reminder(
                    user_id=cast(int, member.user_id),
                    project_id=member.project_id,
                    key=key,
                    kind=Reminder.Kind[each.kind],
                    day=each.day,
                    failure_mode_id=each.failure_mode_id,
                    action_id=each.action_id,
                )

    def _renewals(self) -> Iterator[Occasion]:
        ending = self.projects.filter(valid_until__lte=self.today + RENEWAL_NOTICE)
        for pk, until in ending.values_list("pk", "valid_until"):
            kind = "RENEWAL_OVERDUE" if until and until < self.today else "RENEWAL"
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
