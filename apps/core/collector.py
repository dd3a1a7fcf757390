import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For work that builds a whole project in memory. Also a decorator.

    Python would search those objects for cycles again and again, which takes a third of the time.
    Only whoever paused it resumes it, so requests that overlap cannot keep it off.
    """
    was_running = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_running:
            gc.enable()


def collect_seldom() -> None:
    """With Python's default, one request sets off several collections."""
    gc.set_threshold(20_000)
