"""A member has one severity for all the chains of a shared failure mode. This reads it.

Each rating holds a copy, which `services.sharing` keeps equal. A chain that the member has not
answered has no rating, and borrows the severity of its siblings.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from apps.library.risk_models.base import WordedFactor, WordedModel
from apps.projects.models import AgreedRating, FailureMode, Rating

FIELD = "severity"

Owner = tuple[int, int]
"""The ids of a member and of a shared failure mode."""


def factor_of(model: WordedModel) -> WordedFactor:
    return next(factor for factor in model.factors if factor.field == FIELD)


def severity_first(model: WordedModel) -> list[WordedFactor]:
    """As a chain is read: from the effects to the cause."""
    return sorted(model.factors, key=lambda factor: factor.field != FIELD)


def latest_of(ratings: QuerySet[Rating]) -> list[Rating]:
    """Each member's last word on each chain, unless it is blank."""
    latest = {}
    for rating in ratings.select_related("round", "failure_mode", "member").order_by(
        "round__number", "pk"
    ):
        is_taken_back = rating.round.is_open and rating.is_blank and not rating.withdrawn
        if not is_taken_back:
            latest[rating.member_id, rating.failure_mode_id] = rating
    return [rating for rating in latest.values() if not rating.is_blank]


def by_owner(failure_ids: Collection[int], **lookups: object) -> dict[Owner, list[Rating]]:
    """Of deleted chains too, which may come back."""
    found = defaultdict(list)
    rows = Rating.objects.filter(failure_mode__failure__in=list(failure_ids), **lookups)
    for rating in latest_of(rows):
        found[rating.member_id, rating.failure_mode.failure_id or 0].append(rating)
    return found


def holder_among(ratings: Iterable[Rating]) -> Rating | None:
    """The rating whose severity stands: of the latest round, and there the gravest."""
    live = (rating for rating in ratings if rating.failure_mode.deleted_at is None)
    holder = max(live, key=lambda each: (each.round.number, each.severity or 0), default=None)
    return holder if holder and holder.severity else None


def unsettled_siblings(chain: FailureMode) -> list[str]:
    """The numbers of those without an agreed rating. Scoring gives them a sibling's severity."""
    if chain.failure_id is None:
        return []
    siblings = FailureMode.objects.filter(failure=chain.failure_id)
    agreed = AgreedRating.objects.filter(failure_mode__in=siblings, ended_at=None)
    return list(
        siblings.exclude(pk__in=agreed.values("failure_mode")).values_list("ref", flat=True)
    )


def agreed_beside(chain: FailureMode) -> AgreedRating | None:
    """The agreed rating of another cause, whose severity this one takes."""
    if chain.failure_id is None:
        return None
    siblings = FailureMode.objects.filter(failure=chain.failure_id).exclude(pk=chain.pk)
    agreed = AgreedRating.objects.filter(failure_mode__in=siblings, ended_at=None)
    return agreed.select_related("failure_mode").order_by(f"-{FIELD}", "pk").first()


def is_members_own(ratings: Iterable[Rating], round_id: int | None) -> bool:
    """They gave it themself in this round, so a paper form cannot replace it."""
    return any(
        rating.severity and rating.round_id == round_id and not rating.from_paper
        for rating in ratings
    )
