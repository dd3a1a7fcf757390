"""Rooms full of people who rate at a steady pace while their pages poll."""

import random
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tests.processes.rooms import Person, Room

PHONE_POLL_SECONDS = 2.5
ROOM_POLL_SECONDS = 1.0


@dataclass
class Tally:
    save_seconds: list[float] = field(default_factory=list)
    errors: list[int] = field(default_factory=list)
    acknowledged: dict[tuple[int, int], tuple[int, ...]] = field(default_factory=dict)
    lost: int = 0

    def __str__(self) -> str:
        return (
            f"p95 {np.percentile(self.save_seconds, 95) * 1000:.0f} ms; "
            f"{len(self.acknowledged):,} saved, {len(self.errors)} errors, {self.lost} lost"
        )


def hold_sessions(rooms: list[Room], *, pace: float, seconds: float) -> Tally:
    tally, draw = Tally(), random.Random(1)
    start = time.perf_counter() + 1

    def every(period: float) -> Iterator[float]:
        return _moments(start + draw.uniform(0, period), period, start + seconds)

    people: list[Callable[[], None]] = []
    for room in rooms:
        people.append(partial(_watch, room.facilitator, every(ROOM_POLL_SECONDS), tally))
        for member in room.members:
            people.append(partial(_rate, room, member, every(pace), tally))
            people.append(partial(_poll, member.second_tab(), every(PHONE_POLL_SECONDS), tally))
    with ThreadPoolExecutor(len(people)) as pool:
        list(pool.map(lambda person: person(), people))
    stored = {key: levels for room in rooms for key, levels in room.stored_ratings().items()}
    tally.lost = sum(stored.get(key) != levels for key, levels in tally.acknowledged.items())
    return tally


def _moments(first: float, period: float, end: float) -> Iterator[float]:
    for moment in np.arange(first, end, period).tolist():
        time.sleep(max(moment - time.perf_counter(), 0))
        yield moment


def _rate(room: Room, member: Person, moments: Iterator[float], tally: Tally) -> None:
    draw = random.Random(member.user)
    for due, failure_mode in zip(moments, room.failure_modes, strict=False):
        levels = tuple(draw.randint(1, 10) for _ in "OSD")
        status = member.rate(failure_mode, levels)
        # From when it was due, so that a slow reply counts against the saves that it delays.
        tally.save_seconds.append(time.perf_counter() - due)
        if status == 200:
            tally.acknowledged[member.user, failure_mode] = levels
        else:
            tally.errors.append(status)


def _poll(member: Person, moments: Iterator[float], tally: Tally) -> None:
    for _due in moments:
        if (status := member.send("GET", "rate/status/")[0]) != 200:
            tally.errors.append(status)


def _watch(facilitator: Person, moments: Iterator[float], tally: Tally) -> None:
    url = "rate/room/?phase=round-1"
    for _due in moments:
        status, body = facilitator.send("GET", url, headers={"HX-Request": "true"})
        if following := re.search(rb'hx-get="([^"]+)"', body):
            url = following[1].decode().replace("&amp;", "&")
        elif status != 204:
            tally.errors.append(status)
