"""Chromium against a live server whose jobs run in the background."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.tools import DESKTOP, PHONE
from tests.processes.fixtures import unavailable

NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("FMEA_CHROMIUM", ""), *NAMES]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("Chromium is not installed")
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as playwright:
        # Playwright keeps an event loop in this thread, which Django takes for async code.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
        chromium = playwright.chromium.launch(executable_path=path, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser):
    """Open a page in a context of its own. A script error or a CSP breach fails the test."""
    contexts, problems = [], []

    def note_breach(message):
        if "Content Security Policy" in message.text:
            problems.append(message.text)

    def open_page(base_url, *, phone=False, **options):
        options = {"viewport": PHONE if phone else DESKTOP, "locale": "en-GB"} | options
        context = browser.new_context(base_url=base_url, has_touch=phone, **options)
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", note_breach)
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []


@pytest.fixture
def site(browser, live_server, background):
    return live_server.url


@pytest.fixture
def page_of(site, open_page, client_of):
    """A page of the live server, signed in as `user` or else as nobody."""

    def page_of(user=None, **options):
        page = open_page(site, **options)
        if user:
            session = client_of(user).cookies["sessionid"].value
            page.context.add_cookies([{"name": "sessionid", "value": session, "url": site}])
        return page

    return page_of
