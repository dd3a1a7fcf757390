"""One person at a time on a quiet server. Each figure is a median."""

import time
from collections.abc import Callable
from functools import partial
from statistics import median

from tests.processes.installation import Installation
from tests.processes.rooms import Room
from tests.processes.servers import wait_for

REPEATS = 15


def scored_room(site: Installation, failure_modes: int) -> Room:
    room = Room(site, 10, failure_modes, stage="discussion", rated=True)
    wait_for(room.result_is_current, "the first result")
    return room


def page_time(room: Room, path: str) -> str:
    def load() -> int:
        return room.facilitator.send("GET", path)[0]

    return f"{median(_seconds(load) for _ in range(REPEATS)) * 1000:.0f} ms"


def edit_until_ranked(room: Room) -> str:
    def edit(number: int) -> int:
        row = {"id": room.failure_modes[0], "values": {"name": f"Edit {number}"}, "expected": {}}
        status = room.facilitator.post_json("worksheet/save/", {"rows": [row]})
        while not room.result_is_current():
            time.sleep(0.01)
        return status

    return f"{median(_seconds(partial(edit, number)) for number in range(REPEATS)) * 1000:.0f} ms"


def save_against_bare_write(site: Installation) -> str:
    """Both come from a signed-in member, and pass the same middleware."""
    room = Room(site, 2, 500)
    member = room.members[0]
    times = [
        (
            _seconds(partial(member.rate, failure_mode, (3, 8, 5))),
            _seconds(partial(member.post_json, "/bare/", {})),
        )
        for failure_mode in room.failure_modes
    ]
    save, peer = (median(column) * 1000 for column in zip(*times, strict=True))
    return f"{save / peer:.1f}× ({save:.1f} to {peer:.1f} ms)"


def _seconds(request: Callable[[], int]) -> float:
    start = time.perf_counter()
    if (status := request()) != 200:
        raise RuntimeError(f"The server answered {status}")
    return time.perf_counter() - start
