"""The two set-ups of docs/deployment.md, on loopback and with commits that reach the disk."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.processes.installation import Installation
from tests.processes.servers import Postgres, Redis

SETTINGS = {"DJANGO_SETTINGS_MODULE": "benchmarks.load.settings"}


@contextmanager
def laptop() -> Iterator[Installation]:
    with TemporaryDirectory() as folder, ExitStack() as stack:
        site = Installation(Path(folder), **SETTINGS)
        stack.callback(site.stop)
        site.serve()
        yield site


@contextmanager
def server() -> Iterator[Installation]:
    with TemporaryDirectory() as folder, ExitStack() as stack:
        postgres = Postgres(durable=True)
        stack.callback(postgres.remove)
        redis = Redis(Path(folder))
        stack.callback(redis.kill)
        site = Installation(
            Path(folder), DATABASE_URL=postgres.url(), CELERY_BROKER_URL=redis.url, **SETTINGS
        )
        stack.callback(site.stop)
        site.fmea("migrate")
        site.worker("quick")
        site.worker("slow")
        site.start("celery", "-A", "fmea_site", "beat")
        address = f"127.0.0.1:{site.port}"
        site.wait_until_healthy(
            site.start("gunicorn", "--config", "python:fmea_site.gunicorn", "--bind", address)
        )
        yield site
