import gc

import pytest
from django.apps import apps
from django.db.models.signals import post_migrate
from django.dispatch import receiver
from django.test import Client
from django.utils import translation

from apps.core import jobs
from apps.library import starter
from tests import factories

pytest_plugins = ["tests.processes.fixtures", "tests.yarn_mill"]

# `make test-fast`: the numbers, the rules of rating and follow-up, and the stored formats.
FAST_FOLDERS = {
    *("actions", "architecture", "core", "docs", "exchange"),
    *("library", "projects", "rating", "releases", "scoring"),
}
SLOW_FIXTURES = {"browser", "client", "client_of", "install", "transactional_db"}
SLOW_FOLDERS = {"api", "browser", "faults", "operations", "today", "walks"}
# Other browser tests are about the page, and tests without a browser cover their queries.
WITH_A_WORKER = {"test_fine_kinney.py", "test_room.py", "test_site_walk.py"}
# These word or draw what is already loaded.
ABOUT_WORDING = {"language", "test_bands.py", "test_findings.py", "test_trace_page.py"}


@receiver(post_migrate, sender=apps.get_app_config("library"))
def _refill_library(**_signal):
    """A test with real transactions ends by emptying every table, and then sends this."""
    starter.load(apps)


def pytest_collection_modifyitems(config, items):
    if hasattr(config, "workerinput"):  # long files first, so that the workers end together
        items.sort(key=lambda item: item.path.parent.name not in SLOW_FOLDERS)
    for item in items:
        for fixture, marker in (("browser", "browser"), ("install", "processes")):
            if fixture in item.fixturenames:
                item.add_marker(marker)
        asks_for_database = {"db", "transactional_db"}.intersection(item.fixturenames)
        is_about_a_page = "browser" in item.fixturenames and item.path.name not in WITH_A_WORKER
        is_about_a_page |= not ABOUT_WORDING.isdisjoint(item.path.parts[-2:])
        if is_about_a_page or not (asks_for_database or item.get_closest_marker("django_db")):
            item.add_marker("once")
        is_slow = SLOW_FIXTURES.intersection(item.fixturenames)
        if item.path.parent.name in FAST_FOLDERS and not is_slow:
            item.add_marker("fast")


def pytest_collection_finish():
    """What has been imported stays, so the garbage collector need not walk it again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active in the test's thread."""
    with translation.override("en"):
        yield


@pytest.fixture
def run_jobs(db):
    """Call it to do what the background workers would."""
    return jobs.run_pending


@pytest.fixture
def team(db):
    return factories.make_team()


@pytest.fixture
def client_of(db):
    def sign_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in
