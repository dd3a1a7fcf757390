"""When a hazard was last judged or decided on. apps.results works out what follows from it."""

from collections.abc import Collection
from datetime import date, datetime, time

from django.db.models import Q
from django.utils import timezone

from apps.actions.models import Acceptance, Action, EarlierAfterRating
from apps.projects.editing import Edit
from apps.projects.models import Rating


def moment_of_finishing(edit: Edit, done_on: date | None) -> datetime:
    """An action that is entered late was done by the end of its day."""
    if done_on and done_on < timezone.localdate():
        return timezone.make_aware(datetime.combine(done_on, time.max))
    return edit.next_moment()


def follow_acceptances(edit: Edit, new_actions: Collection[Action]) -> None:
    """A new action is the decision that a lapsed acceptance waits for."""
    acted_on = {action.failure_mode_id for action in new_actions}
    acceptances = Acceptance.objects.filter(failure_mode__project=edit.project)
    for pk, failure_mode_id in acceptances.values_list("pk", "failure_mode"):
        if failure_mode_id in acted_on:
            acceptances.filter(pk=pk).update(followed_at=edit.next_moment())


def was_judged_since(failure_mode_id: int, moment: datetime) -> bool:
    """By a round, or after any of its actions."""
    here = Q(failure_mode=failure_mode_id)
    kept = EarlierAfterRating.objects.filter(action__failure_mode=failure_mode_id)
    return (
        Rating.objects.filter(here, Rating.COMPLETE, round__revealed_at__gt=moment).exists()
        or Action.objects.filter(here, revealed_at__gt=moment).exists()
        or kept.filter(revealed_at__gt=moment).exists()
    )
