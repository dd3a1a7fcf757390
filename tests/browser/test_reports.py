from playwright.sync_api import expect

from apps.reports import orders
from tests.browser.tools import accessibility_violations
from tests.reports.reading import text_of


def test_a_large_report_appears_for_download_without_a_reload(team, page_of, monkeypatch):
    monkeypatch.setattr(orders, "QUICK_RATINGS", 0)
    page = page_of(team.member, phone=True)
    page.goto(f"/projects/{team.project.pk}/reports/")
    page.get_by_role("button", name="Prepare PDF").click()
    link = page.get_by_role("link", name="Download", exact=True)
    expect(link).to_be_visible()
    assert accessibility_violations(page) == []
    with page.expect_download() as download:
        link.click()
    assert download.value.suggested_filename == "Press shop - Draft.pdf"
    assert "Hazard 3" in text_of(download.value.path().read_bytes())
