"""Rating and editing the chains of a structured project, in Chromium."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.browser.test_worksheet import cell, expect_news
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.rating.test_shared_severity import Shop

pytestmark = pytest.mark.once


def test_a_phone_asks_for_severity_once(page_of):
    shop = Shop()
    page = page_of(shop.user, viewport={"width": 390, "height": 844})
    page.goto(reverse("rating:rate", args=[shop.project.pk]))

    def tap(**levels):
        for key, level in levels.items():
            page.locator(f'[data-question={key}] label:has([value="{level}"])').click()

    other_tab = page.context.new_page()
    other_tab.goto(page.url)
    tap(S=8, O=4, D=3)
    page.locator("#next").click()
    expect(page.locator("[data-question=S]")).to_be_hidden()
    expect(page.locator("#severity-given strong")).to_contain_text("8")
    assert not scrolls_sideways(page)
    assert not accessibility_violations(page)
    page.locator("#severity-given button").click()
    tap(S=9, O=2, D=6)
    expect(page.locator("#save-state")).to_have_class("badge success")
    assert (shop.stored(1), shop.stored(2)) == ([(9, 4)], [(9, 2)])
    expect(other_tab.locator("[data-question=S] :checked")).to_have_value("9")
    expect(other_tab.locator("#tally")).to_have_text("2 of 5 rated")
    other_tab.close()

    page.goto(reverse("rating:rate", args=[shop.project.pk]) + "?layout=grid")
    page.locator("input[data-question=S]").first.focus()
    page.keyboard.type("75566")
    expect(page.locator("input[data-question=S]").nth(1)).to_have_value("7")
    expect(page.locator("#save-state")).to_have_class("badge success")
    assert (shop.stored(1), shop.stored(2)) == ([(7, 5)], [(7, 6)])


def test_shared_cells_follow_in_the_sheet_and_a_key_adds_a_cause(page_of):
    shop = Shop(alone=True)
    shop.member.delete()
    shop.project.members.filter(user=shop.boss).update(rates=True)
    page = page_of(shop.boss)
    page.goto(reverse("projects:worksheet", args=[shop.project.pk]))
    for field, text in [('"rating.S"', "9"), ('"structure.function"', "Seat it"), ("name", "High")]:
        cell(page, 0, field).click()
        page.keyboard.type(text)
        page.keyboard.press("Tab")
        expect(cell(page, 1, field)).to_have_text(text)
    page.keyboard.press("Control+Enter")
    expect(page.locator("#editor")).to_be_focused()
    page.keyboard.type("Cold part")
    page.keyboard.press("Tab")
    expect_news(page, "All changes saved.")
    expect(cell(page, 2, '"rating.S"')).to_have_text("9")
    assert shop.project.failure_modes.get(cause="Cold part").failure_id == shop.failure
    assert not accessibility_violations(page)
