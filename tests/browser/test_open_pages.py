"""Rating pages that stay open while things change, in hands that slip."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.projects.services import worksheet
from apps.rating import services
from tests.browser.rating import expect_saved, tap
from tests.browser.test_unsent_answers import ANSWERS, stored
from tests.browser.tools import accessibility_violations


@pytest.fixture
def rate_url(site, team):
    services.start_rating(team.facilitator, team.project.pk)
    return reverse("rating:rate", args=[team.project.pk])


def test_open_pages_follow_the_worksheet_and_keep_what_is_typed(rate_url, team, page_of):
    where, (first, _second, third) = (team.facilitator, team.project.pk), team.failure_modes
    phone, paper = page_of(team.member, phone=True), page_of(team.facilitator)
    phone.goto(rate_url)
    paper.goto(reverse("rating:paper", args=[team.project.pk, team.seat(team.teammate).pk]))
    tap(phone, 3, 8, 5)
    phone.get_by_label("Note").fill("At nig")
    paper.keyboard.type("24")
    expect_saved(phone)
    expect_saved(paper)

    worksheet.update_failure_mode(*where, first.pk, name="Falling load")
    worksheet.delete_failure_mode(*where, third.pk)
    worksheet.add_failure_modes(*where, [{"name": "Dust"}, {"name": "Glare"}])
    for page in (phone, paper):
        expect(page.locator("#tally")).to_contain_text("of 4 rated")
        expect(page.locator("#sheet-changed")).to_contain_text("Reworded: 1 · Falling load")
    expect(phone.get_by_role("heading", name="Falling load")).to_be_visible()
    phone.keyboard.type("ht")
    paper.keyboard.type("6")
    expect(paper.locator("#grid input").first).to_have_value("2")
    expect_saved(phone)
    expect_saved(paper)
    assert sorted(stored()) == [(2, 4, 6, ""), (3, 8, 5, "At night")]
    assert accessibility_violations(phone) == accessibility_violations(paper) == []


def test_slips_in_a_later_round_lose_no_vote(rate_url, team, page_of):
    answers = {mode.pk: {"O": 3, "S": 10, "D": 5} for mode in team.failure_modes}
    services.save_ratings(team.member, team.project.pk, answers)
    services.reveal(team.facilitator, team.project.pk)
    services.open_round(team.facilitator, team.project.pk)
    page = page_of(team.member, phone=True)
    page.goto(rate_url)
    page.get_by_role("button", name="Keep my answers").dblclick()
    expect(page.get_by_role("heading", name="Hazard 2")).to_be_visible()
    expect(page.locator("#tally")).to_have_text("1 of 3 rated")

    tap(page, 9)
    page.get_by_role("button", name="Take back my answers").click()
    expect(page.locator("#from-earlier")).to_be_visible()
    page.get_by_role("button", name="Withdraw my vote").click()  # the question is dismissed
    expect(page.locator("#withdrawn")).to_be_hidden()
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Withdraw my vote").click()
    expect(page.locator("#withdrawn")).to_be_visible()
    expect_saved(page)

    before = stored()
    page.goto(f"{rate_url}?layout=grid")
    cell = page.locator("#grid input").first
    cell.focus()
    for key in ("x", "Backspace", "Space", "1", "5", "Tab"):
        page.keyboard.press(key)
    expect(cell).to_have_value("3")
    expect(page.locator("#save-state")).to_have_text("Saves as you go")
    assert stored() == before


def test_any_page_sends_what_waits_and_tells_of_what_missed_the_reveal(rate_url, team, page_of):
    page, overview = page_of(team.member, phone=True), team.project.get_absolute_url()

    def answer_offline(*levels):
        page.route(ANSWERS, lambda route: route.abort())
        page.goto(rate_url)
        tap(page, *levels)
        expect(page.locator("#save-state")).to_contain_text("Offline")
        page.goto("about:blank")
        page.unroute(ANSWERS)

    answer_offline(3, 8, 5)
    with page.expect_response(ANSWERS):
        page.goto("/")
    assert stored() == [(3, 8, 5, "")]

    answer_offline(2, 10, 2)
    services.reveal(team.facilitator, team.project.pk)
    page.goto("/")
    expect(page.get_by_text("Some of your answers were not saved")).to_be_visible()
    page.goto(overview)
    expect(page.locator("#missed-answers")).to_contain_text("Severity: 10")
