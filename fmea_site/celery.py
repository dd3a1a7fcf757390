"""The Celery application: `celery -A fmea_site worker` and `celery -A fmea_site beat`."""

import os
from typing import Any

from celery import Celery

# Celery puts the current folder first on sys.path, where another `apps` may lie.
import apps  # noqa: F401

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")

app = Celery("fmea", include=["apps.core.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.conf.task_queues = {"quick": {}, "slow": {}}


@app.on_after_configure.connect
def schedule_tick(sender: Celery, **kwargs: Any) -> None:
    from django.conf import settings

    seconds = settings.JOB_LEASE_SECONDS / 6
    sender.add_periodic_task(seconds, sender.signature("fmea.tick"), name="tick", expires=seconds)
