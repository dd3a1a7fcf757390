"""Rooms full of people who rate at a steady pace while their pages poll."""

import json
import random
import re
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from tests.processes.rooms import Person, Room

PHONE_POLL_SECONDS = 2.5  # static/rating/session.js
ROOM_POLL_SECONDS = 2  # templates/rating/_progress.html, in an open round


@dataclass
class Tally:
    save_seconds: list[float] = field(default_factory=list)
    errors: list[int] = field(default_factory=list)
    acknowledged: dict[tuple[int, int], tuple[int, ...]] = field(default_factory=dict)
    polls: list[int] = field(default_factory=list)
    lost: int = 0

    def __str__(self) -> str:
        return (
            f"p95 {np.percentile(self.save_seconds, 95) * 1000:.0f} ms; "
            f"{len(self.acknowledged):,} saved, {len(self.errors)} errors, {self.lost} lost; "
            f"{len(self.polls):,} polls"
        )

    def note_poll(self, status: int) -> None:
        self.polls.append(status)
        if status not in (200, 204):
            self.errors.append(status)


@dataclass
class RatingPage:
    """The timer of static/rating/session.js, which a save's reply can put off."""

    next_poll: float
    sheet: int

    def poll_later(self) -> None:
        self.next_poll = time.perf_counter() + PHONE_POLL_SECONDS


def hold_sessions(rooms: list[Room], *, pace: float, seconds: float) -> Tally:
    tally, draw = Tally(), random.Random(1)
    sheets = [
        json.loads(room.facilitator.send("GET", "rate/status/")[1])["sheet"] for room in rooms
    ]
    _open_pages(rooms)
    start = time.perf_counter() + 1

    def every(period: float) -> Iterator[float]:
        return _moments(start + draw.uniform(0, period), period, start + seconds)

    people: list[Callable[[], None]] = []
    for room, sheet in zip(rooms, sheets, strict=True):
        people.append(partial(_watch, room.facilitator, every(ROOM_POLL_SECONDS), tally))
        for member in room.members:
            page = RatingPage(start + draw.uniform(0, PHONE_POLL_SECONDS), sheet)
            people.append(partial(_rate, room, member, page, every(pace), tally))
            people.append(partial(_poll, member.second_tab(), page, start + seconds, tally))
    with ThreadPoolExecutor(len(people)) as pool:
        list(pool.map(lambda person: person(), people))
    stored = {key: levels for room in rooms for key, levels in room.stored_ratings().items()}
    tally.lost = sum(stored.get(key) != levels for key, levels in tally.acknowledged.items())
    return tally


def _open_pages(rooms: list[Room]) -> None:
    """Nobody rates on a server that has yet to meet them, or to connect to its database."""
    visits = [(room.facilitator, "rate/room/") for room in rooms]
    visits += [(member, "rate/status/") for room in rooms for member in room.members]
    with ThreadPoolExecutor(25) as pool:
        list(pool.map(lambda visit: visit[0].send("GET", visit[1]), visits))


def _moments(first: float, period: float, end: float) -> Iterator[float]:
    for moment in np.arange(first, end, period).tolist():
        time.sleep(max(moment - time.perf_counter(), 0))
        yield moment


def _rate(
    room: Room, member: Person, page: RatingPage, moments: Iterator[float], tally: Tally
) -> None:
    draw = random.Random(member.user)
    for due, failure_mode in zip(moments, room.failure_modes, strict=False):
        levels = tuple(draw.randint(1, 10) for _ in "OSD")
        status, reply = member.send_rating(failure_mode, levels)
        # From when it was due, so that a slow reply counts against the saves that it delays.
        tally.save_seconds.append(time.perf_counter() - due)
        if status == 200:
            tally.acknowledged[member.user, failure_mode] = levels
            if json.loads(reply)["sheet"] == page.sheet:
                page.poll_later()
        else:
            tally.errors.append(status)


def _poll(member: Person, page: RatingPage, end: float, tally: Tally) -> None:
    while page.next_poll < end:
        if (wait := page.next_poll - time.perf_counter()) > 0:
            time.sleep(wait)
        else:
            tally.note_poll(member.send("GET", "rate/status/?token=no")[0])
            page.poll_later()


def _watch(facilitator: Person, moments: Iterator[float], tally: Tally) -> None:
    url = "rate/room/?phase=round-1"
    for _due in moments:
        status, body = facilitator.send("GET", url, headers={"HX-Request": "true"})
        if following := re.search(rb'hx-get="([^"]+)"', body):
            url = following[1].decode().replace("&amp;", "&")
        tally.note_poll(status)
