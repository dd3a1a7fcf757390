from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.tools import accessibility_violations, scrolls_sideways


def test_a_walk_on_a_phone_keeps_each_answer_and_makes_a_hazard_once(team, page_of):
    page = page_of(team.facilitator, phone=True)
    page.goto(reverse("reuse:checklist", args=[team.project.pk, "kitchen"]))
    question = page.locator("#question-mincer")
    page.route(page.url, lambda route: route.abort(), times=1)
    question.get_by_role("button", name="No", exact=True).tap()
    expect(question.get_by_text("Your answer was not saved")).to_be_visible()
    for label in ("No", "Yes", "No"):
        button = question.get_by_role("button", name=label, exact=True)
        button.tap()
        expect(button).to_have_attribute("aria-pressed", "true")
    expect(question.get_by_text("Your answer was not saved")).to_be_hidden()
    expect(question).to_contain_text("Hand drawn into the mincer")
    expect(page.locator("#walk-progress")).to_contain_text("1 of 26 answered, 1 with “no”")
    assert accessibility_violations(page) == []
    assert not scrolls_sideways(page)
    assert team.project.failure_modes.count() == 4
