from playwright.sync_api import expect

from apps.projects.models import Project
from tests.browser.tools import accessibility_violations
from tests.factories import make_user


def test_the_reference_works_from_this_server_alone(site, page_of):
    page, asked = page_of(make_user()), []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/api/v1/docs/")
    group = page.locator(".opblock-tag", has_text="Projects")
    expect(group).to_be_visible()
    assert accessibility_violations(page) == []

    group.click()
    page.get_by_text("Start a project").click()
    page.get_by_role("button", name="Try it out").click()
    page.locator("textarea.body-param__text").fill('{"name": "From the reference"}')
    page.get_by_role("button", name="Execute").click()

    expect(page.locator(".live-responses-table")).to_contain_text("201")
    assert accessibility_violations(page) == []
    assert Project.objects.get().name == "From the reference"
    assert all(url.startswith((site, "data:", "blob:")) for url in asked)
