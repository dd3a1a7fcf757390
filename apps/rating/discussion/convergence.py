"""Whether opinions came closer from one round to the next."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import chain

import numpy as np
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from apps.core.snapshots import consistent_read
from apps.library.risk_models.base import WordedModel
from apps.projects.access import Actor, access_to
from apps.projects.models import Project, Rating
from apps.scoring.inputs import MISSING, Ints, blank_ratings
from apps.scoring.ranking import TOLERANCE
from apps.scoring.risk_models.base import RiskModel


class Trend(StrEnum):
    CLOSER = "closer"
    SAME = "same"
    FURTHER = "further"


@dataclass(frozen=True)
class Movement:
    """A total is the sum over the factors of the highest value given less the lowest."""

    total_before: float
    total_after: float
    was_disputed: bool
    is_disputed: bool

    @property
    def trend(self) -> Trend:
        change = self.total_after - self.total_before
        if abs(change) <= TOLERANCE:
            return Trend.SAME
        return Trend.CLOSER if change < 0 else Trend.FURTHER


@dataclass(frozen=True)
class RoundChange:
    number: int
    movements: dict[int, Movement]
    """By failure mode: those rated in this round that two people had rated, before and after."""

    @property
    def trends(self) -> dict[str, int]:
        trends = [movement.trend for movement in self.movements.values()]
        return {trend: trends.count(trend) for trend in Trend}

    @property
    def disputed_before(self) -> int:
        return sum(movement.was_disputed for movement in self.movements.values())

    @property
    def disputed_after(self) -> int:
        return sum(movement.is_disputed for movement in self.movements.values())


def compare_rounds(
    user: Actor, project_id: int, failure_mode_id: int | None = None
) -> list[RoundChange]:
    """Each round that rated something again, oldest first, against the ratings before it."""
    with consistent_read():
        access = access_to(user, project_id)
        access.require_revealed()
        return _compare(access.project, failure_mode_id)


def _compare(project: Project, failure_mode_id: int | None) -> list[RoundChange]:
    rounds = list(project.rounds.all())
    rated_again = project.failure_modes.filter(
        pk__in=Rating.objects.filter(round__in=rounds[1:]).values("failure_mode")
    )
    if failure_mode_id is not None:
        rated_again = rated_again.filter(pk=failure_mode_id)
    ids = np.array(rated_again.order_by("pk").values_list("pk", flat=True))
    if not len(ids):
        return []
    raters = list(project.members.filter(rates=True).order_by("pk").values_list("pk", flat=True))
    ratings = Rating.objects.filter(member__in=raters, failure_mode__in=rated_again)
    model, changes = project.worded_model, []
    table = blank_ratings(len(raters), len(ids), len(model.factors))
    for round_ in rounds:
        cells, before = _cells(ratings.filter(round=round_), model), table.copy()
        columns = np.searchsorted(ids, cells[:, 1])
        table[np.searchsorted(raters, cells[:, 0]), columns] = cells[:, 2:]
        rated = np.unique(columns)
        if movements := _movements(ids[rated], before[:, rated], table[:, rated], model.rules):
            changes.append(RoundChange(round_.number, movements))
    return changes


def _cells(ratings: QuerySet[Rating], model: WordedModel) -> Ints:
    levels = [Coalesce(factor.field, MISSING) for factor in model.factors]
    rows = ratings.values_list("member", "failure_mode", *levels)
    return np.fromiter(chain.from_iterable(rows), dtype=np.int64).reshape(-1, 2 + len(levels))


def _movements(ids: Ints, before: Ints, after: Ints, model: RiskModel) -> dict[int, Movement]:
    two_opinions = [(table != MISSING).all(axis=-1).sum(axis=0) >= 2 for table in (before, after)]
    kept = np.logical_and(*two_opinions)
    tables = before[:, kept], after[:, kept]
    totals = [model.spread(table).sum(axis=-1).tolist() for table in tables]
    disputes = [model.disputed(table).tolist() for table in tables]
    return dict(zip(ids[kept].tolist(), map(Movement, *totals, *disputes), strict=True))
