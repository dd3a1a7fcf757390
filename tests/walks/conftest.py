"""The world is built once a module. Each test runs in a savepoint inside its transaction."""

import logging
from contextlib import contextmanager
from unittest.mock import patch

import pytest
from django.test import modify_settings
from django.utils import translation

from tests.walks.visitors import Visitors, undone
from tests.walks.world import make_world


@pytest.fixture(scope="module")
def _built(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone(), translation.override("en"), _no_frills():
        world = make_world()
        yield world, Visitors(world.people)


@contextmanager
def _no_frills():
    """Looking for a static file and copying templates' contexts take a fifth of each request."""
    with (
        modify_settings(MIDDLEWARE={"remove": "fmea_site.static_files.StaticFilesMiddleware"}),
        patch("django.test.client.store_rendered_templates", lambda *args, **options: None),
    ):
        yield


@pytest.fixture
def db(_built):
    """In place of pytest-django's, which would close the connection after each test."""
    with undone():
        yield


@pytest.fixture
def world(db, _built, caplog):
    caplog.set_level(logging.ERROR, "django.request")  # every refusal is a warning
    return _built[0]


@pytest.fixture
def visitors(db, _built):
    return _built[1]
