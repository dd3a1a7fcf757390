from playwright.sync_api import expect

from tests import factories
from tests.browser.tools import accessibility_violations
from tests.results.pages import url
from tests.results.projects import add_hazard, store_case


def test_the_projector_follows_the_team(page_of):
    mill = store_case(factories.make_team(), "yarn-mill")
    page = page_of(mill.facilitator)
    page.goto(url(mill))
    sides = page.locator("#rpn3_threshold-sides")
    page.get_by_role("slider", name="Order of work").fill("0.1")
    expect(sides).to_contain_text("Planned: 50")
    page.get_by_text("How this was computed").click()

    add_hazard(mill, 10, 10, 10)
    expect(page.get_by_text("No longer “Act now” by RPN1: 11")).to_be_visible()
    # The trial threshold and the open section outlive the refresh.
    expect(sides).to_contain_text("Planned: 51")
    expect(page.get_by_role("heading", name="Weights of the risk factors")).to_be_visible()
    assert accessibility_violations(page) == []

    page.get_by_role("button", name="Save the thresholds").click()
    expect(page.get_by_text("No rated hazard reaches the threshold")).to_be_visible()

    factories.set_stage(mill.project, "rating")
    expect(page.get_by_role("heading", name="Rating is under way")).to_be_visible()
