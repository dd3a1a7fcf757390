"""What rating and scoring need to know of actions. The caller checks access."""

from collections.abc import Collection
from datetime import datetime

from django.db.models import Q, QuerySet
from django.utils import timezone

from apps.actions.models import Acceptance, Action, AfterRating
from apps.projects.access import departed_members
from apps.projects.models import AgreedRating, Member, Project


def actions_of(project: Project) -> QuerySet[Action]:
    return Action.objects.filter(failure_mode__project=project).select_related(
        "failure_mode", "owner"
    )


def acceptances_of(project: Project) -> QuerySet[Acceptance]:
    return Acceptance.objects.filter(
        failure_mode__project=project, failure_mode__deleted_at=None
    ).select_related("failure_mode")


def within_their_dates(acceptances: QuerySet[Acceptance]) -> QuerySet[Acceptance]:
    """Through its last day. Whether one has lapsed before then is for apps.results to say."""
    today = timezone.localdate()
    return acceptances.filter(accepted_on__lte=today, until__gte=today)


def complete_after_ratings() -> QuerySet[AfterRating]:
    return AfterRating.objects.filter(AfterRating.COMPLETE)


def answers_to_rerating() -> QuerySet[AfterRating]:
    """Those given, or confirmed, since the team was last asked."""
    return complete_after_ratings().filter(is_earlier=False)


def raters_awaited(action: Action) -> QuerySet[Member]:
    """Who has yet to rate every factor after this action, and still can."""
    done = answers_to_rerating().filter(action=action).values("member")
    raters = Member.objects.filter(project=action.failure_mode.project_id, rates=True)
    return raters.exclude(pk__in=done).exclude(pk__in=departed_members())


def decided_on_since(project: Project, moment: datetime | None, ids: Collection[int]) -> set[int]:
    """Of these failure modes, those with a later action, acceptance or agreed rating."""
    if project.last_moment is None or (moment and project.last_moment <= moment):
        return set()

    def later(field: str) -> Q:
        return Q(**{f"{field}__gt": moment}) if moment else Q(**{f"{field}__isnull": False})

    here = Q(failure_mode__project=project)
    actions = Action.with_deleted.filter(  # a worksheet asks before it brings a row back
        here,
        later("finished_at") | later("revealed_at") | later("earlier_ratings_after__revealed_at"),
    )
    acceptances = Acceptance.objects.filter(here, later("given_at"))
    agreed = AgreedRating.objects.filter(here, later("agreed_at"))
    return {
        pk
        for rows in (actions, acceptances, agreed)
        for pk in rows.order_by().values_list("failure_mode", flat=True)
        if pk in ids
    }
