"""The Celery application: `celery -A fmea_site worker` and `celery -A fmea_site beat`."""

import os
from datetime import datetime
from typing import Any

from celery import Celery
from celery.schedules import schedstate, schedule

# Celery puts the current folder first on sys.path, where another `apps` may lie.
import apps  # noqa: F401
from fmea_site.cli import load_settings_or_exit

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fmea_site.settings")

app = Celery("fmea", include=["apps.core.jobs.tasks"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.conf.task_queues = {"quick": {}, "slow": {}}


class Every(schedule):
    """Beat remembers its last run, and would wait for one that a wrong date put in the future."""

    def is_due(self, last_run_at: datetime) -> Any:
        if self.maybe_make_aware(last_run_at) > self.now() + self.run_every:
            return schedstate(is_due=True, next=self.seconds)
        return super().is_due(last_run_at)


@app.on_configure.connect
def check_settings(**kwargs: Any) -> None:
    load_settings_or_exit()


@app.on_after_configure.connect
def schedule_tick(sender: Celery, **kwargs: Any) -> None:
    from django.conf import settings

    seconds = settings.JOB_LEASE_SECONDS / 6
    tick = sender.signature("fmea.tick")
    sender.add_periodic_task(Every(seconds), tick, name="tick", expires=seconds)
