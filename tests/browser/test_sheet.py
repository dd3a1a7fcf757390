"""Ratings and actions in the worksheet, in Chromium."""

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from apps.actions.models import Action
from apps.projects.models import AgreedRating
from tests.browser.test_worksheet import PASTE, button, cell, expect_news, stored
from tests.browser.tools import accessibility_violations, scrolls_sideways
from tests.factories import make_team

pytestmark = pytest.mark.once


def test_a_row_from_its_rating_to_its_copy(page_of):
    team = make_team(risk_model="fine_kinney")
    page, address = page_of(team.facilitator), reverse("projects:worksheet", args=[team.project.pk])
    page.goto(address)
    keys = page.keyboard
    cell(page, 0, '"rating.O"').click()
    keys.type("4")
    keys.press("Tab")
    expect_news(page, "“4” does not fit under Agreed")
    for text in ["0,5", "6"]:
        keys.type(text)
        keys.press("Tab")
    expect_news(page, "once every factor is given")
    for text in ["100", "", "Guard", "Acme", "31.01.2031", "in"]:
        keys.type(text)
        keys.press("Tab")
    expect(cell(page, 0, "score")).to_contain_text("300")
    expect_news(page, "All changes saved.")
    action = Action.objects.get()
    assert (action.owner_name, str(action.due_on), action.status) == (
        "Acme",
        "2031-01-31",
        "in_progress",
    )

    button(page, "Open").first.click()
    button(page, "Add another action").click()
    keys.type("Sign")
    keys.press("Escape")
    expect(cell(page, 1, '"action.text"')).to_have_text("Sign")
    button(page, "Open").first.click()
    button(page, "Duplicate the row").click()
    expect_news(page, "Duplicated")
    keys.press("Escape")
    expect(page.locator('td[data-field="action.text"]')).to_have_text(
        ["Guard", "Sign", "Guard", "Sign", "", "", ""]
    )
    cell(page, 0, "name").click()
    keys.press("Alt+ArrowDown")
    expect_news(page, "Row moved.")
    assert stored(page, team, "ref") == ["4", "1", "2", "3"]

    cell(page, 6, "name").click()
    page.evaluate(PASTE, "Fall\t\t\t\t3\t6\t15\t270\tRail")
    expect(cell(page, 6, "score")).to_contain_text("270")
    expect_news(page, "All changes saved.")
    assert accessibility_violations(page) == []
    keys.press("Control+z")
    expect_news(page, "Undone.")
    assert stored(page, team, "ref") == ["4", "1", "2", "3"]

    phone = page_of(team.facilitator, phone=True)
    phone.goto(address)
    cell(phone, 2, "name").tap()
    phone.get_by_role("dialog").get_by_label("Agreed Severity").select_option("40")
    expect(phone.locator("[data-part=score]")).to_contain_text("120")
    assert accessibility_violations(phone) == []
    button(phone, "Done").tap()
    assert not scrolls_sideways(phone)
    expect(cell(page, 2, "score")).to_contain_text("120")
    assert AgreedRating.objects.filter(failure_mode=team.failure_modes[0]).count() == 2
