"""Members rating as fast as they can while something breaks."""

import threading
from math import prod

import pytest

from tests.processes.servers import wait_for


class Burst:
    """Each member goes down the worksheet, and tries a rating again until it is acknowledged."""

    def __init__(self, *rooms):
        self.acknowledged = {room: {} for room in rooms}
        self.failures = []
        self._stopping = threading.Event()
        self._threads = [
            threading.Thread(target=self._rate, args=[room, member])
            for room in rooms
            for member in room.members
        ]

    def __enter__(self):
        for thread in self._threads:
            thread.start()
        return self

    def __exit__(self, *error):
        self._stopping.set()
        for thread in self._threads:
            thread.join()

    def _rate(self, room, member):
        for pk in room.failure_modes:
            levels = (pk % 10 + 1, (pk + member.user) % 10 + 1, pk * member.user % 10 + 1)
            while (status := member.rate(pk, levels)) != 200:
                self.failures.append(status)
                if self._stopping.wait(0.1):
                    return
            self.acknowledged[room][member.user, pk] = levels
            if self._stopping.is_set():
                return

    def wait_for_more(self, count):
        """Until every room has had `count` more ratings acknowledged."""
        goals = {room: len(ratings) + count for room, ratings in self.acknowledged.items()}
        wait_for(
            lambda: all(len(self.acknowledged[room]) >= goal for room, goal in goals.items()),
            f"{count} more ratings",
        )

    def assert_nothing_lost(self):
        for room, ratings in self.acknowledged.items():
            stored = room.stored_ratings()
            assert {key: stored.get(key) for key in ratings} == ratings


def assert_result_catches_up(room):
    """For a room of one, whose classic RPN is the plain product of what the database holds."""
    wait_for(room.result_is_current, "the result to catch up")
    expected = {pk: prod(levels) for (_user, pk), levels in room.stored_ratings().items()}
    rows = room.stored_result()["failure_modes"]
    scored = {row["id"]: row["scores"]["classic"] for row in rows if row["scores"]["classic"]}
    assert scored == pytest.approx(expected)
