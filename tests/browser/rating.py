"""Steps on the rating pages."""

from playwright.sync_api import expect


def tap(page, *levels):
    """Answer the card's questions in order, each with a level's number."""
    for index, level in enumerate(levels):
        page.locator("#card fieldset").nth(index).locator(f"[value='{level}']").click()


def expect_saved(page):
    expect(page.locator("#save-state")).to_have_text("Saved")
