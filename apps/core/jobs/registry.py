"""Which function does which kind of job."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import TYPE_CHECKING

from apps.core.models import Job

if TYPE_CHECKING:
    from apps.core.jobs.running import Run

Work = Callable[["Run"], None]


@dataclass(frozen=True)
class Kind:
    work: Work
    lane: Job.Lane
    time_limit: timedelta
    every: timedelta | None


KINDS: dict[str, Kind] = {}


def handler(
    kind: str,
    *,
    lane: Job.Lane = Job.Lane.QUICK,
    time_limit: timedelta = timedelta(minutes=10),
    every: timedelta | None = None,
) -> Callable[[Work], Work]:
    def register(work: Work) -> Work:
        KINDS[kind] = Kind(work, lane, time_limit, every)
        return work

    return register


def periodic(kind: str, *, every: timedelta) -> Callable[[Work], Work]:
    return handler(kind, lane=Job.Lane.SLOW, every=every)
