import gc

import pytest
from django.apps import apps
from django.core.servers.basehttp import WSGIRequestHandler
from django.db.models.signals import post_migrate
from django.dispatch import receiver
from django.test import Client
from django.utils import translation

from apps.core import jobs
from apps.core.call_stack import with_stack_room
from apps.core.collector import collect_seldom
from apps.library import starter
from tests import factories
from tests.walks.depth import IS_FULL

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
# These score, word or draw what is already loaded. The API's session has their queries.
AFTER_LOADING = {"discussion", "language", "reports", "results", "sensitivity", "today"}
# These go over the same routes as that session, or the walk with junk, does.
OVER_THE_SAME_ROUTES = {
    *("api/test_documented_session.py", "api/test_lists.py", "api/test_secrecy.py"),
    *("accounts/test_navigation.py", "walks/test_permissions.py", "worksheets/test_pages.py"),
    *("backoffice/test_rights.py", "backoffice/test_saved_models.py"),
}


@receiver(post_migrate, sender=apps.get_app_config("library"))
def _refill_library(**_signal):
    """A test with real transactions ends by emptying every table, and then sends this."""
    starter.load(apps)


def pytest_collection_modifyitems(config, items):
    if hasattr(config, "workerinput"):  # long files first, so that the workers end together
        items.sort(key=lambda item: item.path.parent.name not in SLOW_FOLDERS)
    functions = set()
    for item in items:
        for fixture, marker in (("browser", "browser"), ("install", "processes")):
            if fixture in item.fixturenames:
                item.add_marker(marker)
        if not IS_FULL and _is_enough_on_one_database(item, functions):
            item.add_marker("once")
        is_slow = SLOW_FIXTURES.intersection(item.fixturenames)
        if item.path.parent.name in FAST_FOLDERS and not is_slow:
            item.add_marker("fast")


def _is_enough_on_one_database(item, functions):
    """Of a test with several cases the first runs on both. `functions` holds those met so far."""
    asks_for_database = {"db", "transactional_db"}.intersection(item.fixturenames)
    is_about_a_page = "browser" in item.fixturenames and item.path.name not in WITH_A_WORKER
    function = item.path, item.originalname
    is_another_case = function in functions and item.path.parent.name != "faults"
    functions.add(function)
    return (
        not (asks_for_database or item.get_closest_marker("django_db"))
        or is_about_a_page
        or is_another_case
        or item.path.parent.name in AFTER_LOADING
        or "/".join(item.path.parts[-2:]) in OVER_THE_SAME_ROUTES
    )


def pytest_collection_finish():
    """What has been imported stays, so the garbage collector need not walk it again and again."""
    gc.freeze()
    collect_seldom()


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_protocol(item, nextitem):
    runner = item.config.pluginmanager.get_plugin("runner")
    return with_stack_room(runner.pytest_runtest_protocol)(item, nextitem)


@pytest.fixture(scope="session")
def live_server(live_server):
    with pytest.MonkeyPatch.context() as patch:
        # It sends a reply in pieces, and the last would wait 40 ms for the browser's ACK.
        patch.setattr(WSGIRequestHandler, "disable_nagle_algorithm", True)
        yield live_server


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
