"""Taps and page loads on a phone, counted in Chromium: `python -m benchmarks.taps`.

Both ways of entering hazards start on the overview of an empty project and end with the PDF.
Choosing a box is a tap; typing and scrolling are not counted.
"""

import os
import shutil
import threading
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from django.conf import settings
from django.core.servers.basehttp import ThreadedWSGIServer
from django.core.wsgi import get_wsgi_application
from django.test import Client
from django.test.testcases import QuietWSGIRequestHandler
from playwright.sync_api import Browser, Page, expect, sync_playwright

from benchmarks.common import print_table, scratch_installation
from tests.browser.joining import join_and_rate, show_code
from tests.browser.rating import expect_saved, tap
from tests.browser.tools import DESKTOP, PHONE

if TYPE_CHECKING:
    from apps.accounts.models import User

HAZARDS = [f"Guard {number} can be opened" for number in range(1, 16)]
DEPARTMENT, ACTION, LEVELS = "Press line", "Fit an interlock", (8, 9, 7)


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name, exact=True).tap()


def follow(page: Page, ending: str) -> None:
    page.locator(f"a[href$='{ending}']:visible").first.tap()
    page.wait_for_url(f"**{ending}")


def write(page: Page, selector: str, text: str) -> None:
    box = page.locator(selector)
    if not box.evaluate("box => box === document.activeElement"):
        box.tap()
    box.fill(text)


def by_three_passes(page: Page) -> None:
    follow(page, "/worksheet/")
    for hazard in HAZARDS:
        press(page, "Add a hazard")
        write(page, "#detail-name", hazard)
        write(page, "#detail-item", DEPARTMENT)
        press(page, "Done")
        expect(page.locator("#save-state")).to_have_text("All changes saved.")
    follow(page, "/rate/")
    for _hazard in HAZARDS:
        tap(page, *LEVELS)
        expect_saved(page)
        page.locator("#next").tap()
    for index in range(len(HAZARDS)):
        follow(page, "/actions/")
        links = page.locator("a[href*='/actions/add/']")
        addresses = links.evaluate_all("links => links.map(link => link.pathname)")
        follow(page, sorted(set(addresses))[index])
        write(page, "[name=text]", ACTION)
        press(page, "Add the action")
        expect(page.get_by_text("The action was added.")).to_be_visible()


def by_the_card(page: Page) -> None:
    follow(page, "/walk/")
    write(page, "#walk-item", DEPARTMENT)
    for hazard in HAZARDS:
        write(page, "#walk-name", hazard)
        for index, level in enumerate(LEVELS):
            page.locator("#questions fieldset").nth(index).locator(f"[value='{level}']").tap()
        write(page, "#walk-action", ACTION)
        press(page, "Save and next")
        expect(page.locator("#walk-state")).to_have_text(f"Saved: {hazard}")


@contextmanager
def serving() -> Iterator[str]:
    from apps.core.jobs.embedded import EmbeddedRunner

    server = ThreadedWSGIServer(("127.0.0.1", 0), QuietWSGIRequestHandler)
    server.set_app(get_wsgi_application())
    threading.Thread(target=server.serve_forever, daemon=True).start()
    runner = EmbeddedRunner()
    runner.start()
    try:
        yield f"http://127.0.0.1:{server.server_port}"
    finally:
        server.shutdown()
        runner.stop()


def open_page(browser: Browser, site: str, user: "User | None", *, phone: bool = True) -> Page:
    context = browser.new_context(
        base_url=site,
        viewport=PHONE if phone else DESKTOP,  # type: ignore[arg-type]
        has_touch=phone,
        locale="en-GB",
        reduced_motion="reduce",
    )
    if user:
        client = Client()
        client.force_login(user)
        name = settings.SESSION_COOKIE_NAME
        context.add_cookies([{"name": name, "value": client.cookies[name].value, "url": site}])
    return context.new_page()


def enter_hazards(browser: Browser, site: str, way: Callable[[Page], None]) -> list[str]:
    from apps.projects.models import Rating
    from apps.projects.services.projects import create_project
    from tests.factories import make_user

    user = make_user()
    project = create_project(user, name="Press shop")
    page = open_page(browser, site, user)
    counts: Counter[str] = Counter()
    page.expose_function("countTap", lambda: counts.update(["taps"]))
    page.add_init_script("addEventListener('pointerdown', () => countTap(), true)")
    page.goto(project.get_absolute_url())
    page.on("domcontentloaded", lambda _page: counts.update(["loads"]))
    way(page)
    follow(page, "/reports/")
    with page.expect_download():
        press(page, "Download PDF")
    rated = Rating.objects.filter(Rating.COMPLETE, failure_mode__project=project)
    if rated.filter(failure_mode__actions__text=ACTION).count() != len(HAZARDS):
        raise SystemExit("Not every hazard was stored with its rating and action.")
    return [str(counts["taps"]), str(counts["loads"])]


def join_the_room(browser: Browser, site: str) -> list[str]:
    from apps.rating.services import start_rating
    from tests.factories import make_member, make_team

    team = make_team()
    make_member(team.project, name="Operator")
    start_rating(team.facilitator, team.project.pk)
    screen = open_page(browser, site, team.facilitator, phone=False)
    screen.goto(f"{team.project.get_absolute_url()}rate/room/")
    phone = open_page(browser, site, None)
    loads: list[Page] = []
    phone.on("domcontentloaded", lambda page: loads.append(page))
    taps = join_and_rate(phone, screen, show_code(screen), "Operator", LEVELS)
    return [str(taps), str(len(loads))]


def measure(browser: Browser, site: str) -> Iterator[list[str]]:
    yield ["Worksheet, rating page, action forms", *enter_hazards(browser, site, by_three_passes)]
    yield ["The site walk's card", *enter_hazards(browser, site, by_the_card)]
    yield ["From the room's code to a saved rating", *join_the_room(browser, site)]


def chromium_options() -> dict[str, Any]:
    from tests.browser.conftest import FLAGS, NAMES

    names = [os.environ.get("FMEA_CHROMIUM", ""), *NAMES]
    return {"executable_path": next(filter(None, map(shutil.which, names)), None), "args": FLAGS}


def main() -> None:
    # Playwright keeps an event loop in this thread, which Django takes for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"
    with scratch_installation(), serving() as site, sync_playwright() as playwright:
        browser = playwright.chromium.launch(**chromium_options())
        print_table(["Way", "Taps", "Page loads"], measure(browser, site))


if __name__ == "__main__":
    main()
