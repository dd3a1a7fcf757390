"""Background jobs: durable rows, run by Celery workers or by threads in `fmea serve`.

An app declares its handlers in a module named `jobs`. After a crash a job runs again, so a
handler must be safe to repeat.
"""

from apps.core.jobs.queue import cancel, enqueue
from apps.core.jobs.registry import handler, periodic
from apps.core.jobs.running import Run, run_pending

__all__ = ["Run", "cancel", "enqueue", "handler", "periodic", "run_pending"]
