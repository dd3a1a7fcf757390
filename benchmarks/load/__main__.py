from argparse import ArgumentParser
from collections.abc import Iterator

from benchmarks.load import set_ups, single_requests
from benchmarks.load.sessions import hold_sessions
from tests.processes.installation import Installation
from tests.processes.rooms import Room
from tests.processes.servers import wait_for

Row = tuple[str, str, str]


def measure(site: Installation, seconds: float) -> Iterator[Row]:
    """The work, its target and the figure."""
    small, large = (single_requests.scored_room(site, rows) for rows in (500, 5000))
    for page in ("results", "worksheet"):
        for room, target in ((small, "150 ms"), (large, "400 ms")):
            work = f"the {page} page, {len(room.failure_modes):,} × 10"
            yield work, target, single_requests.page_time(room, f"{page}/")
    work = "an edit, until the new ranking is stored, 500 × 10"
    yield work, "500 ms", single_requests.edit_until_ranked(small)

    yield "a save against a bare one-row write", "2×", single_requests.save_against_bare_write(site)

    tally = hold_sessions([Room(site, 25, 500)], pace=1, seconds=seconds)
    work = f"25 members save a rating a second, with polling, for {seconds:g} s"
    yield work, "p95 100 ms", str(tally)

    room = Room(site, 25, 500)
    simulating = small.keep_simulating()
    wait_for(lambda: site.query("SELECT 1 FROM sensitivity_analysis"), "the simulation")
    tally = hold_sessions([room], pace=1, seconds=seconds)
    simulating.kill()
    yield "the same, while 10,000-draw simulations of 500 × 10 run", "p95 250 ms", str(tally)

    if "DATABASE_URL" in site.env:
        yield ten_rooms(site, seconds)


def ten_rooms(site: Installation, seconds: float) -> Row:
    rooms = [Room(site, 25, 500) for _ in range(10)]
    tally = hold_sessions(rooms, pace=5, seconds=seconds)
    return "ten such rooms, a rating every 5 s", "p95 150 ms, none lost", str(tally)


def main() -> None:
    parser = ArgumentParser(prog="python -m benchmarks.load")
    parser.add_argument("--seconds", type=float, default=60, help="the length of each session")
    parser.add_argument("--ten-rooms", action="store_true", help="measure only that")
    options = parser.parse_args()
    seconds = options.seconds
    if options.ten_rooms:
        with set_ups.server() as site:
            print(*ten_rooms(site, seconds), sep=" | ")
        return
    with set_ups.laptop() as site:
        on_laptop = {work: figure for work, _target, figure in measure(site, seconds)}
    print("| Work | Target | `fmea serve`, SQLite | gunicorn, Celery, PostgreSQL |")
    print("|---|---|---|---|")
    with set_ups.server() as site:
        for work, target, figure in measure(site, seconds):
            print(f"| {work} | {target} | {on_laptop.get(work, '')} | {figure} |", flush=True)


main()
