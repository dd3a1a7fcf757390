from django.urls import reverse
from playwright.sync_api import expect

from apps.core.jobs import run_pending
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.yarn_mill import make_mill


def test_from_the_comparison_through_the_analyses_to_a_new_round(live_server, open_page, client_of):
    """With no worker, so that the progress bars stay until the test runs the jobs."""
    mill = make_mill()
    page = open_page(live_server.url, phone=True)
    session = client_of(mill.facilitator).cookies["sessionid"].value
    page.context.add_cookies([{"name": "sessionid", "value": session, "url": live_server.url}])

    page.goto(reverse("results:comparison", args=[mill.pk]))
    page.get_by_role("link", name="Follow 46 in the chart").click()
    expect(page.locator(".strand.followed text")).to_have_text(["3", *["1"] * 7])

    page.get_by_role("link", name="Test the assumptions").click()
    page.get_by_role("button", name="Run all four analyses").click()
    page.get_by_role("button", name="Cancel: Sweeps").click()
    expect(page.get_by_role("progressbar")).to_have_count(3)
    assert accessibility_violations(page) == []
    assert not scrolls_sideways(page)

    run_pending()
    expect(page.get_by_role("progressbar")).to_have_count(0)  # each reloads the page as it ends
    expect(page.get_by_text("under every assumption tried: 15, 11, 46")).to_be_visible()
    expect(page.get_by_text("This answer is partial")).to_contain_text("Sweeps")
    assert not scrolls_sideways(page)

    page.locator("#borderline").get_by_role("link", name="Rate these again").click()
    expect(page.get_by_role("checkbox", name="Hearing protection not worn").first).to_be_checked()
    expect(page.get_by_role("checkbox", name="Solvent stored unsafely")).not_to_be_checked()
