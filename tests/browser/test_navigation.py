from datetime import UTC, datetime

from playwright.sync_api import expect

from apps.core.models import Change
from apps.projects.services.projects import update_project
from tests.browser.tools import accessibility_violations


def test_six_tabs_fit_a_phone_and_history_is_in_its_zone(team, page_of):
    update_project(team.facilitator, team.project.pk, site="Bursa")
    Change.objects.update(at=datetime(2020, 3, 1, 22, 30, tzinfo=UTC))
    page = page_of(team.facilitator, phone=True, timezone_id="Asia/Tokyo")
    page.goto(team.project.get_absolute_url())
    page.get_by_role("link", name="History").tap()
    expect(page.locator("time").first).to_have_text("March 2, 2020, 7:30 a.m.")

    tabs = page.get_by_role("navigation", name="Project").get_by_role("link")
    expect(tabs).to_have_count(6)
    for tab in tabs.all():
        expect(tab).to_be_in_viewport(ratio=1)
    assert accessibility_violations(page) == []
