import os
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from django.conf import settings

_threads = threading.Lock()


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """For work that takes much memory: among all the processes that share the data folder.

    The system ends the turn of a process that dies. Windows has only the one of `fmea serve`.
    """
    with _threads, ExitStack() as held:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # no folder, as for `fmea report`, or one that takes no lock
                folder = os.open(settings.DEFAULT_DATABASE_FILE.parent, os.O_RDONLY)
                held.callback(os.close, folder)
                fcntl.flock(folder, fcntl.LOCK_EX)
        yield
