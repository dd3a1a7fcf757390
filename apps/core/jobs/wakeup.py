"""Telling workers that a job is waiting. A lost message only delays it until the next tick."""

import logging
import threading
from queue import SimpleQueue
from typing import TYPE_CHECKING

from django.conf import settings

from apps.core.models import Job

if TYPE_CHECKING:
    from celery import Celery

logger = logging.getLogger(__name__)

# The embedded runner waits on these.
LOCAL_SIGNALS = {lane: threading.Event() for lane in Job.Lane.values}

_outbox: SimpleQueue[str] = SimpleQueue()
_publisher: threading.Thread | None = None
_publisher_lock = threading.Lock()


def announce(lane: str) -> None:
    """Never waits for the broker, so rating goes on at full speed while Redis is down."""
    global _publisher
    if not settings.CELERY_BROKER_URL:
        LOCAL_SIGNALS[lane].set()
        return
    _outbox.put(lane)
    with _publisher_lock:
        if _publisher is None or not _publisher.is_alive():  # a fork leaves threads behind
            _publisher = threading.Thread(target=_publish, name="job-publisher", daemon=True)
            _publisher.start()


def broker_client() -> "Celery":
    from celery import Celery  # slow to import, and most installations never need it

    client = Celery(set_as_current=False, fixups=[])
    client.config_from_object(settings, namespace="CELERY")
    return client


def _publish() -> None:
    client = None
    while True:
        lane = _outbox.get()
        try:
            client = client or broker_client()
            client.send_task("fmea.work", [lane], queue=lane)
        except Exception as error:  # each transport raises errors of its own
            logger.warning("The broker is out of reach; jobs wait in the database: %s", error)
            client = None
            while not _outbox.empty():
                _outbox.get()
