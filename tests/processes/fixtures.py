"""Fixtures for tests that start real processes. Any test may ask for them."""

import os
import shutil
from contextlib import suppress
from itertools import count
from urllib.parse import urlsplit

import pytest
from django.db import connection

from apps.core.jobs.embedded import EmbeddedRunner
from apps.core.jobs.registry import KINDS
from apps.core.models import Job
from tests.processes.installation import Installation
from tests.processes.servers import Postgres, Redis, Unavailable

# Short, so that a killed worker's job is taken over within the test.
LEASE = {"FMEA_JOB_LEASE_SECONDS": "4"}


def unavailable(reason):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))


@pytest.fixture(scope="session")
def postgres():
    try:
        server = Postgres()
    except Unavailable as reason:
        unavailable(reason)
    yield server
    server.remove()


@pytest.fixture
def redis_server(tmp_path):
    try:
        server = Redis(tmp_path)
    except Unavailable as reason:
        unavailable(reason)
    yield server
    server.kill()


@pytest.fixture
def install(tmp_path):
    """Make an installation with nothing in it. Its processes end with the test."""
    installations, numbers = [], count()

    def install(**variables):
        folder = tmp_path / f"installation-{next(numbers)}"
        folder.mkdir()
        installations.append(Installation(folder, **variables))
        return installations[-1]

    yield install
    for installation in installations:
        installation.stop()


@pytest.fixture(scope="session")
def migrated_sqlite(tmp_path_factory, worker_id):
    """The first worker to need it makes it for all. It appears whole or not at all."""
    own = tmp_path_factory.getbasetemp()
    shared = (own if worker_id == "master" else own.parent) / "migrated-sqlite"
    if not shared.exists():
        template = Installation(tmp_path_factory.mktemp("migrated"))
        template.fmea("migrate")
        with suppress(OSError):  # another worker was quicker
            template.folder.rename(shared)
    return shared


@pytest.fixture(scope="session")
def migrated_postgres(postgres, tmp_path_factory):
    name = postgres.new_database()
    Installation(tmp_path_factory.mktemp("migrated"), DATABASE_URL=postgres.url(name)).fmea(
        "migrate"
    )
    return name


@pytest.fixture
def new_laptop(install, migrated_sqlite):
    """Make one with SQLite and embedded threads, migrated, with no process started yet."""

    def new_laptop():
        installation = install(**LEASE)
        shutil.copytree(migrated_sqlite, installation.folder, dirs_exist_ok=True)
        return installation

    return new_laptop


@pytest.fixture
def laptop(new_laptop):
    return new_laptop()


@pytest.fixture
def company(install, postgres, migrated_postgres, redis_server):
    """PostgreSQL and Redis, migrated. Call `.serve()` and `.worker()`."""
    url = postgres.url(postgres.new_database(migrated_postgres))
    return install(DATABASE_URL=url, CELERY_BROKER_URL=redis_server.url, **LEASE)


@pytest.fixture(params=["laptop", "company"])
def either_set_up(request, install):
    return request.getfixturevalue(request.param)


@pytest.fixture
def background(transactional_db, request, settings, tmp_path):
    """Workers on the test's own database: threads on SQLite, a real Celery worker on PostgreSQL."""
    # Factories raise no version, so a periodic job could keep the result of half a project.
    periodic = [name for name, kind in KINDS.items() if kind.every]
    Job.objects.bulk_create(Job(kind=name, key=name, status=Job.Status.DONE) for name in periodic)
    if connection.vendor == "postgresql":
        settings.CELERY_BROKER_URL = request.getfixturevalue("redis_server").url
        url = urlsplit(os.environ["DATABASE_URL"])._replace(path=connection.settings_dict["NAME"])
        installation = Installation(
            tmp_path, DATABASE_URL=url.geturl(), CELERY_BROKER_URL=settings.CELERY_BROKER_URL
        )
        request.addfinalizer(installation.stop)  # noqa: PT021
        installation.worker()
    runner = EmbeddedRunner()
    runner.start()
    yield
    runner.stop()
