"""Threads that run the jobs inside `fmea serve` when there is no broker."""

import logging
import threading
from collections.abc import Callable
from functools import partial

from django.conf import settings
from django.db import close_old_connections, connection

from apps.core import disk
from apps.core.call_stack import with_stack_room
from apps.core.jobs.queue import tick
from apps.core.jobs.running import run_pending
from apps.core.jobs.wakeup import LOCAL_SIGNALS

logger = logging.getLogger(__name__)

# Another process, such as a management command, can add a job without waking us.
POLL_SECONDS = 1.0


def running_lanes() -> list[str]:
    alive = {thread.name for thread in threading.enumerate()}
    return [lane for lane in LOCAL_SIGNALS if f"jobs-{lane}" in alive]


class EmbeddedRunner:
    """With a broker it only ticks, so that `fmea serve` and a worker need no beat."""

    def __init__(self) -> None:
        self._stopping = threading.Event()
        self._threads = [
            self._thread(lane, partial(run_pending, lane), signal, POLL_SECONDS)
            for lane, signal in LOCAL_SIGNALS.items()
            if not settings.CELERY_BROKER_URL
        ]
        self._threads.append(
            self._thread("tick", tick, self._stopping, settings.JOB_LEASE_SECONDS / 6)
        )

    def start(self) -> None:
        for thread in self._threads:
            thread.start()

    def stop(self) -> None:
        self._stopping.set()
        for signal in LOCAL_SIGNALS.values():
            signal.set()
        for thread in self._threads:
            thread.join()

    def _thread(
        self, name: str, work: Callable[[], object], signal: threading.Event, pause: float
    ) -> threading.Thread:
        @with_stack_room
        def loop() -> None:
            was_full = False
            while not self._stopping.is_set():
                try:
                    close_old_connections()
                    work()
                    was_full = False
                except Exception as error:
                    if not disk.is_cause_of(error):
                        logger.exception("The %s runner failed and will try again", name)
                    elif not was_full:  # said once, since the log may be on that disk
                        logger.error("The %s runner waits. %s", name, disk.FULL)
                        was_full = True
                signal.wait(pause)
                if signal is not self._stopping:
                    signal.clear()
            connection.close()

        return threading.Thread(target=loop, name=f"jobs-{name}", daemon=True)
