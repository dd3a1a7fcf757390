from collections.abc import Callable

Progress = Callable[[float], None]
"""Is told the share that is done, and may raise to stop the work."""


def unwatched(share: float) -> None:
    """For a report that is not written by a job."""
